// A bench with stimulus of its own, which asks the model what to expect. The core is
// `CORE, or pg_checksum. +block=NAME chooses the model.
`ifndef CORE
`define CORE pg_checksum
`endif

module checksum_bench;
  import perigee_dpi::*;
  localparam int PACKETS = 500;

  logic clk = 0, rst = 1;
  logic s_axis_tvalid = 0, s_axis_tready, s_axis_tlast, m_axis_tvalid, m_axis_tready = 1, m_axis_tlast;
  logic [63:0] s_axis_tdata, m_axis_tdata;
  logic [31:0] s_axis_tuser;
  logic [7:0] s_axis_tkeep, m_axis_tkeep, m_axis_tuser;

  `CORE core (.*);
  always #5 clk = !clk;

  // Stimulus: random beats, of which one in four ends a packet.
  always @(posedge clk) begin
    rst <= 0;
    m_axis_tready <= $urandom % 4 != 0;
    if (!rst && (!s_axis_tvalid || s_axis_tready)) begin
      bit last;
      last = $urandom % 4 == 0;
      s_axis_tvalid <= 1;
      s_axis_tlast <= last;
      s_axis_tkeep <= last ? 8'hff >> $urandom % 8 : 8'hff;
      s_axis_tdata <= {$urandom, $urandom};
      s_axis_tuser <= {16'h0000, 16'($urandom)};
    end
  end

  // Scoreboard: predicts each request that goes in, and compares each response that comes out.
  perigee_predictor model;
  perigee_octets request, response, predicted;
  bit [31:0] tuser;
  bit [7:0] status;
  string block, expected[$], wanted, actual;
  int matched = 0;

  function automatic string describe(bit [7:0] code, perigee_octets octets);
    string text = $sformatf("status %0d", code);
    if (code < 128) foreach (octets[i]) text = $sformatf("%s %02x", text, octets[i]);
    return text;
  endfunction

  initial begin
    if (!$value$plusargs("block=%s", block)) block = "checksum";
    model = new(block);
    #1_000_000 $fatal(1, "only %0d responses came", matched);
  end

  always @(posedge clk) begin
    if (!rst && s_axis_tvalid && s_axis_tready) begin
      if (request.size() == 0) tuser = s_axis_tuser;
      for (int i = 0; i < 8; i++) if (s_axis_tkeep[i]) request.push_back(s_axis_tdata[8*i+:8]);
      if (s_axis_tlast) begin
        model.predict(tuser, request, status, predicted);
        expected.push_back(describe(status, predicted));
        request.delete();
      end
    end
    if (!rst && m_axis_tvalid && m_axis_tready) begin
      for (int i = 0; i < 8; i++) if (m_axis_tkeep[i]) response.push_back(m_axis_tdata[8*i+:8]);
      if (m_axis_tlast) begin
        wanted = expected.pop_front();
        actual = describe(m_axis_tuser, response);
        if (actual != wanted) $fatal(1, "response %0d is %s, expected %s", matched + 1, actual, wanted);
        response.delete();
        matched++;
      end
    end
    if (matched == PACKETS) begin
      $display("%0d responses matched", matched);
      model.close();
      $finish;
    end
  end
endmodule
