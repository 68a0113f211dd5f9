package main

import (
	"fmt"
	"strings"

	"github.com/perigee-hdl/perigee/hdl"
	"github.com/perigee-hdl/perigee/model/block"
)

const cardBlocksHead = `// Code generated from the block catalogue by "go generate ./...". DO NOT EDIT.
//
// The blocks of the card, side by side. Block n has bit or field n of each port that
// is not shared, and is built if bit n of BUILT is set.
` + "`" + `default_nettype none

module pg_card_blocks #(
    localparam int N = pg_pkg::BLOCK_COUNT,
    parameter logic [N-1:0] BUILT = '1,
    parameter int CONTEXTS = 256,
    parameter int RANGES = 16
) (
    input  wire             clk,
    input  wire             rst,

    input  wire  [   N-1:0] s_axis_tvalid,
    output wire  [   N-1:0] s_axis_tready,
    input  wire  [    63:0] s_axis_tdata,
    input  wire  [     7:0] s_axis_tkeep,
    input  wire             s_axis_tlast,
    input  wire  [    31:0] s_axis_tuser,

    output wire  [   N-1:0] m_axis_tvalid,
    input  wire  [   N-1:0] m_axis_tready,
    output wire  [64*N-1:0] m_axis_tdata,
    output wire  [ 8*N-1:0] m_axis_tkeep,
    output wire  [   N-1:0] m_axis_tlast,
    output wire  [ 8*N-1:0] m_axis_tuser
);
  for (genvar n = 0; n < N; n++) begin : g_slot
    if (!BUILT[n]) begin : g_absent
      assign {s_axis_tready[n], m_axis_tvalid[n], m_axis_tlast[n]} = '0;
      assign {m_axis_tdata[64*n+:64], m_axis_tkeep[8*n+:8], m_axis_tuser[8*n+:8]} = '0;
      wire unused = ^{clk, rst, s_axis_tvalid[n], s_axis_tdata, s_axis_tkeep, s_axis_tlast, s_axis_tuser, m_axis_tready[n], CONTEXTS, RANGES};
`

const cardBlock = `    end else if (n == %d) begin : g_%s
      %s #(%s) block (
          .clk, .rst, .s_axis_tvalid(s_axis_tvalid[n]), .s_axis_tready(s_axis_tready[n]), .s_axis_tdata, .s_axis_tkeep,
          .s_axis_tlast, .s_axis_tuser, .m_axis_tvalid(m_axis_tvalid[n]), .m_axis_tready(m_axis_tready[n]),
          .m_axis_tdata(m_axis_tdata[64*n+:64]), .m_axis_tkeep(m_axis_tkeep[8*n+:8]), .m_axis_tlast(m_axis_tlast[n]),
          .m_axis_tuser(m_axis_tuser[8*n+:8])
      );
`

func cardBlocks() string {
	var text strings.Builder
	text.WriteString(cardBlocksHead)
	for _, b := range block.All() {
		params := ".DATA_W(64)"
		if b.HasContexts {
			params += ", .CONTEXTS(CONTEXTS)"
		}
		if b.HasRanges {
			params += ", .RANGES(RANGES)"
		}
		fmt.Fprintf(&text, cardBlock, b.ID, strings.TrimPrefix(hdl.Top(b), "pg_"), hdl.Top(b), params)
	}
	text.WriteString("    end\n  end\nendmodule\n\n`default_nettype wire\n")
	return text.String()
}
