// Code generated from the block catalogue by "go generate ./...". DO NOT EDIT.
//
// The blocks of the card, side by side. Block n has bit or field n of each port that
// is not shared, and is built if bit n of BUILT is set.
`default_nettype none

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
    end else if (n == 0) begin : g_checksum
      pg_checksum #(.DATA_W(64)) block (
          .clk, .rst, .s_axis_tvalid(s_axis_tvalid[n]), .s_axis_tready(s_axis_tready[n]), .s_axis_tdata, .s_axis_tkeep,
          .s_axis_tlast, .s_axis_tuser, .m_axis_tvalid(m_axis_tvalid[n]), .m_axis_tready(m_axis_tready[n]),
          .m_axis_tdata(m_axis_tdata[64*n+:64]), .m_axis_tkeep(m_axis_tkeep[8*n+:8]), .m_axis_tlast(m_axis_tlast[n]),
          .m_axis_tuser(m_axis_tuser[8*n+:8])
      );
    end else if (n == 1) begin : g_ip_checksum
      pg_ip_checksum #(.DATA_W(64)) block (
          .clk, .rst, .s_axis_tvalid(s_axis_tvalid[n]), .s_axis_tready(s_axis_tready[n]), .s_axis_tdata, .s_axis_tkeep,
          .s_axis_tlast, .s_axis_tuser, .m_axis_tvalid(m_axis_tvalid[n]), .m_axis_tready(m_axis_tready[n]),
          .m_axis_tdata(m_axis_tdata[64*n+:64]), .m_axis_tkeep(m_axis_tkeep[8*n+:8]), .m_axis_tlast(m_axis_tlast[n]),
          .m_axis_tuser(m_axis_tuser[8*n+:8])
      );
    end else if (n == 2) begin : g_sdnv_encode
      pg_sdnv_encode #(.DATA_W(64)) block (
          .clk, .rst, .s_axis_tvalid(s_axis_tvalid[n]), .s_axis_tready(s_axis_tready[n]), .s_axis_tdata, .s_axis_tkeep,
          .s_axis_tlast, .s_axis_tuser, .m_axis_tvalid(m_axis_tvalid[n]), .m_axis_tready(m_axis_tready[n]),
          .m_axis_tdata(m_axis_tdata[64*n+:64]), .m_axis_tkeep(m_axis_tkeep[8*n+:8]), .m_axis_tlast(m_axis_tlast[n]),
          .m_axis_tuser(m_axis_tuser[8*n+:8])
      );
    end else if (n == 3) begin : g_sdnv_decode
      pg_sdnv_decode #(.DATA_W(64)) block (
          .clk, .rst, .s_axis_tvalid(s_axis_tvalid[n]), .s_axis_tready(s_axis_tready[n]), .s_axis_tdata, .s_axis_tkeep,
          .s_axis_tlast, .s_axis_tuser, .m_axis_tvalid(m_axis_tvalid[n]), .m_axis_tready(m_axis_tready[n]),
          .m_axis_tdata(m_axis_tdata[64*n+:64]), .m_axis_tkeep(m_axis_tkeep[8*n+:8]), .m_axis_tlast(m_axis_tlast[n]),
          .m_axis_tuser(m_axis_tuser[8*n+:8])
      );
    end else if (n == 4) begin : g_snack
      pg_snack #(.DATA_W(64), .CONTEXTS(CONTEXTS), .RANGES(RANGES)) block (
          .clk, .rst, .s_axis_tvalid(s_axis_tvalid[n]), .s_axis_tready(s_axis_tready[n]), .s_axis_tdata, .s_axis_tkeep,
          .s_axis_tlast, .s_axis_tuser, .m_axis_tvalid(m_axis_tvalid[n]), .m_axis_tready(m_axis_tready[n]),
          .m_axis_tdata(m_axis_tdata[64*n+:64]), .m_axis_tkeep(m_axis_tkeep[8*n+:8]), .m_axis_tlast(m_axis_tlast[n]),
          .m_axis_tuser(m_axis_tuser[8*n+:8])
      );
    end else if (n == 5) begin : g_compress
      pg_compress #(.DATA_W(64), .CONTEXTS(CONTEXTS)) block (
          .clk, .rst, .s_axis_tvalid(s_axis_tvalid[n]), .s_axis_tready(s_axis_tready[n]), .s_axis_tdata, .s_axis_tkeep,
          .s_axis_tlast, .s_axis_tuser, .m_axis_tvalid(m_axis_tvalid[n]), .m_axis_tready(m_axis_tready[n]),
          .m_axis_tdata(m_axis_tdata[64*n+:64]), .m_axis_tkeep(m_axis_tkeep[8*n+:8]), .m_axis_tlast(m_axis_tlast[n]),
          .m_axis_tuser(m_axis_tuser[8*n+:8])
      );
    end else if (n == 6) begin : g_decompress
      pg_decompress #(.DATA_W(64), .CONTEXTS(CONTEXTS)) block (
          .clk, .rst, .s_axis_tvalid(s_axis_tvalid[n]), .s_axis_tready(s_axis_tready[n]), .s_axis_tdata, .s_axis_tkeep,
          .s_axis_tlast, .s_axis_tuser, .m_axis_tvalid(m_axis_tvalid[n]), .m_axis_tready(m_axis_tready[n]),
          .m_axis_tdata(m_axis_tdata[64*n+:64]), .m_axis_tkeep(m_axis_tkeep[8*n+:8]), .m_axis_tlast(m_axis_tlast[n]),
          .m_axis_tuser(m_axis_tuser[8*n+:8])
      );
    end else if (n == 7) begin : g_ltp_parse
      pg_ltp_parse #(.DATA_W(64)) block (
          .clk, .rst, .s_axis_tvalid(s_axis_tvalid[n]), .s_axis_tready(s_axis_tready[n]), .s_axis_tdata, .s_axis_tkeep,
          .s_axis_tlast, .s_axis_tuser, .m_axis_tvalid(m_axis_tvalid[n]), .m_axis_tready(m_axis_tready[n]),
          .m_axis_tdata(m_axis_tdata[64*n+:64]), .m_axis_tkeep(m_axis_tkeep[8*n+:8]), .m_axis_tlast(m_axis_tlast[n]),
          .m_axis_tuser(m_axis_tuser[8*n+:8])
      );
    end else if (n == 8) begin : g_ltp_build
      pg_ltp_build #(.DATA_W(64)) block (
          .clk, .rst, .s_axis_tvalid(s_axis_tvalid[n]), .s_axis_tready(s_axis_tready[n]), .s_axis_tdata, .s_axis_tkeep,
          .s_axis_tlast, .s_axis_tuser, .m_axis_tvalid(m_axis_tvalid[n]), .m_axis_tready(m_axis_tready[n]),
          .m_axis_tdata(m_axis_tdata[64*n+:64]), .m_axis_tkeep(m_axis_tkeep[8*n+:8]), .m_axis_tlast(m_axis_tlast[n]),
          .m_axis_tuser(m_axis_tuser[8*n+:8])
      );
    end else if (n == 9) begin : g_ltp_report
      pg_ltp_report #(.DATA_W(64), .CONTEXTS(CONTEXTS), .RANGES(RANGES)) block (
          .clk, .rst, .s_axis_tvalid(s_axis_tvalid[n]), .s_axis_tready(s_axis_tready[n]), .s_axis_tdata, .s_axis_tkeep,
          .s_axis_tlast, .s_axis_tuser, .m_axis_tvalid(m_axis_tvalid[n]), .m_axis_tready(m_axis_tready[n]),
          .m_axis_tdata(m_axis_tdata[64*n+:64]), .m_axis_tkeep(m_axis_tkeep[8*n+:8]), .m_axis_tlast(m_axis_tlast[n]),
          .m_axis_tuser(m_axis_tuser[8*n+:8])
      );
    end else if (n == 10) begin : g_tcons_frame
      pg_tcons_frame #(.DATA_W(64)) block (
          .clk, .rst, .s_axis_tvalid(s_axis_tvalid[n]), .s_axis_tready(s_axis_tready[n]), .s_axis_tdata, .s_axis_tkeep,
          .s_axis_tlast, .s_axis_tuser, .m_axis_tvalid(m_axis_tvalid[n]), .m_axis_tready(m_axis_tready[n]),
          .m_axis_tdata(m_axis_tdata[64*n+:64]), .m_axis_tkeep(m_axis_tkeep[8*n+:8]), .m_axis_tlast(m_axis_tlast[n]),
          .m_axis_tuser(m_axis_tuser[8*n+:8])
      );
    end else if (n == 11) begin : g_tcons_check
      pg_tcons_check #(.DATA_W(64)) block (
          .clk, .rst, .s_axis_tvalid(s_axis_tvalid[n]), .s_axis_tready(s_axis_tready[n]), .s_axis_tdata, .s_axis_tkeep,
          .s_axis_tlast, .s_axis_tuser, .m_axis_tvalid(m_axis_tvalid[n]), .m_axis_tready(m_axis_tready[n]),
          .m_axis_tdata(m_axis_tdata[64*n+:64]), .m_axis_tkeep(m_axis_tkeep[8*n+:8]), .m_axis_tlast(m_axis_tlast[n]),
          .m_axis_tuser(m_axis_tuser[8*n+:8])
      );
    end else if (n == 12) begin : g_scps_options
      pg_scps_options #(.DATA_W(64)) block (
          .clk, .rst, .s_axis_tvalid(s_axis_tvalid[n]), .s_axis_tready(s_axis_tready[n]), .s_axis_tdata, .s_axis_tkeep,
          .s_axis_tlast, .s_axis_tuser, .m_axis_tvalid(m_axis_tvalid[n]), .m_axis_tready(m_axis_tready[n]),
          .m_axis_tdata(m_axis_tdata[64*n+:64]), .m_axis_tkeep(m_axis_tkeep[8*n+:8]), .m_axis_tlast(m_axis_tlast[n]),
          .m_axis_tuser(m_axis_tuser[8*n+:8])
      );
    end else if (n == 13) begin : g_crc16
      pg_crc16 #(.DATA_W(64)) block (
          .clk, .rst, .s_axis_tvalid(s_axis_tvalid[n]), .s_axis_tready(s_axis_tready[n]), .s_axis_tdata, .s_axis_tkeep,
          .s_axis_tlast, .s_axis_tuser, .m_axis_tvalid(m_axis_tvalid[n]), .m_axis_tready(m_axis_tready[n]),
          .m_axis_tdata(m_axis_tdata[64*n+:64]), .m_axis_tkeep(m_axis_tkeep[8*n+:8]), .m_axis_tlast(m_axis_tlast[n]),
          .m_axis_tuser(m_axis_tuser[8*n+:8])
      );
    end
  end
endmodule

`default_nettype wire
