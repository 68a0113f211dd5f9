// Runs a suite from `perigee vectors export --format memh` on a core that keeps
// the block contract. It prints one line that starts with PASS, or ends in $fatal.
//
//   PG_CORE, PG_PARAMETERS   macros: the module under test, and its parameters
//   DATA_W                   parameter: the width; one file serves every width
//   +vectors=FILE            the suite
//   +seed=N                  seeds the stalls and the garbage
//   +hang=N                  the clocks with no beat moving that count as a hang
//
// One process drives and samples the ports away from the rising edge, so no
// simulator's order of events can change the result.
`timescale 1ns / 1ps
`default_nettype none

module pg_bench #(
    parameter int DATA_W = `PG_WIDTH
);
  localparam int LANES = DATA_W / 8;
  localparam int MAX_PACKET = 65535;
  localparam int WATCH_CLOCKS = 2048;  // for a response that nothing asked for
  localparam logic [31:0] MAGIC = "PGMH", VERSION = 1, END = "END!";
  localparam logic [15:0] VECTOR = "V:";

  logic clk = 0, rst = 1;
  logic s_axis_tvalid = 0, s_axis_tlast = 0, m_axis_tready = 0;
  logic [DATA_W-1:0] s_axis_tdata = 0;
  logic [LANES-1:0] s_axis_tkeep = 0;
  logic [31:0] s_axis_tuser = 0;
  wire s_axis_tready, m_axis_tvalid, m_axis_tlast;
  wire [DATA_W-1:0] m_axis_tdata;
  wire [LANES-1:0] m_axis_tkeep;
  wire [7:0] m_axis_tuser;

  `PG_CORE #(`PG_PARAMETERS) core (.*);

  // ---- The file. Each side reads it for itself, so any number of requests may be in flight.

  localparam bit SENDER = 0, SCORER = 1;
  string path;
  int file[2], words[2], number[2], length[2];  // number counts the side's vector from 1
  logic [31:0] hash[2];
  logic [7:0] request[MAX_PACKET+1], response[MAX_PACKET+1];
  logic [31:0] user;
  logic reset_first;
  logic [7:0] status;
  string name;
  int request_length, total;
  bit ended = 0;

  task automatic stop(input string why);
    if (!ended) begin
      ended = 1;
      $display("FAIL %s", why);
      $fatal(1);
    end
    forever #1000;  // some simulators run on to the end of the time step
  endtask

  task automatic refuse(input bit side, input string why);
    stop($sformatf("%s: word %0d: %s", path, words[side], why));
  endtask

  task automatic read_word(input bit side, output logic [31:0] word);
    int handle, found;
    handle = file[side];
    found = $fscanf(handle, "%h", word);
    words[side] = words[side] + 1;
    if (found != 1 && $feof(handle) != 0) refuse(side, "the file is cut short");
    if (found != 1 || ^word === 1'bx) refuse(side, "not a hexadecimal word");
    hash[side] = (hash[side] ^ word) * 32'd16777619;
  endtask

  task automatic require_word(input bit side, input logic [31:0] wanted, input string why);
    logic [31:0] word;
    read_word(side, word);
    if (word != wanted) refuse(side, why);
  endtask

  task automatic open_file(input bit side);
    file[side] = $fopen(path, "r");
    if (file[side] == 0) stop({path, ": cannot open the file; name it with +vectors=FILE"});
    words[side]  = 0;
    number[side] = 0;
    hash[side]   = 32'd2166136261;
    require_word(side, MAGIC, "not a file from perigee vectors export");
    require_word(side, VERSION, "this bench reads only version 1");
    require_word(side, `PG_BLOCK_ID, "the suite is for another block than this bench");
    require_word(side, `PG_CONTEXTS, "the suite is for other CONTEXTS than this bench");
    require_word(side, `PG_RANGES, "the suite is for other RANGES than this bench");
  endtask

  // Reads the next vector, and keeps what the side needs of it.
  task automatic read_vector(input bit side, output bit found);
    logic [31:0] head, tuser, word;
    logic [7:0] octet;
    int lengths[3];  // of the name, the request and the response
    read_word(side, head);
    found = head != END;
    if (found) begin
      if (head[31:16] != VECTOR) refuse(side, "not the start of a vector");
      read_word(side, tuser);
      read_word(side, word);
      lengths[0] = int'(head[14:8]);
      lengths[1] = int'(word[31:16]);
      lengths[2] = int'(word[15:0]);
      number[side] = number[side] + 1;
      length[side] = side == SENDER ? lengths[1] : lengths[2];
      if (side == SENDER) {reset_first, user} = {head[15], tuser};
      else begin
        status = head[7:0];
        request_length = lengths[1];
        name = "";
      end
      for (int part = 0; part < 3; part++) begin
        for (int i = 0; i < lengths[part]; i++) begin
          if (i % 4 == 0) read_word(side, word);
          octet = word[31-8*(i%4)-:8];
          if (side == SCORER && part == 0) name = $sformatf("%s%c", name, octet);
          if (side == SENDER && part == 1) request[i] = octet;
          if (side == SCORER && part == 2) response[i] = octet;
        end
      end
    end
  endtask

  // A damaged file is found before any time goes on simulating it.
  task automatic check_file;
    bit found;
    int handle;
    logic [7:0] extra;
    open_file(SENDER);
    found = 1;
    while (found) read_vector(SENDER, found);
    total = number[SENDER];
    require_word(SENDER, total, "the count of vectors is wrong, so the file is damaged");
    require_word(SENDER, hash[SENDER], "the hash is wrong, so the file is damaged");
    handle = file[SENDER];
    if ($fscanf(handle, " %c", extra) == 1) refuse(SENDER, $sformatf("'%c' follows the end", extra));
    if (total == 0) refuse(SENDER, "the suite has no vectors");
    $fclose(handle);
  endtask

  // ---- The stimulus. It has a generator of its own, to be the same in every simulator.

  logic [31:0] noise;
  int idle_percent = 0, stall_percent = 0;
  bit ready_after_valid = 0;
  int offered = 0, answered = 0;  // vectors
  int sent = 0;  // octets of this request
  bit loaded = 0, in_taken = 0;

  task automatic draw;
    noise ^= noise << 13;
    noise ^= noise >> 17;
    noise ^= noise << 5;
  endtask

  task automatic drive_garbage;
    draw();
    s_axis_tdata = DATA_W'({(DATA_W + 31) / 32{noise}});
    s_axis_tkeep = s_axis_tdata[LANES-1:0];
    s_axis_tuser = ~noise;
    s_axis_tlast = noise[9];
  endtask

  task automatic drive_request;
    if (in_taken) begin
      s_axis_tvalid = 0;
      sent += LANES;
      if (s_axis_tlast) loaded = 0;
    end
    if (!loaded && number[SENDER] < total) begin
      read_vector(SENDER, loaded);
      sent = 0;
    end
    if (!s_axis_tvalid) begin
      drive_garbage();
      if (loaded && !reset_first && noise % 100 >= idle_percent) begin
        s_axis_tvalid = 1;
        s_axis_tlast  = sent + LANES >= length[SENDER];
        for (int i = 0; i < LANES; i++) begin
          s_axis_tkeep[i] = sent + i < length[SENDER];
          if (s_axis_tkeep[i]) s_axis_tdata[8*i+:8] = request[sent+i];
        end
        if (sent == 0) s_axis_tuser = user;
        offered = number[SENDER];
      end
    end
  endtask

  function automatic int percent(input logic [1:0] choice);
    return choice == 3 ? 75 : choice == 2 ? 20 : 0;
  endfunction

  // ---- The checks.

  longint clocks = 0;
  int hang_limit, still = 0;
  int received = 0;  // octets of this response
  string wrong = "";  // its first wrong octet, which counts only if the status is no error
  bit held = 0, waiting = 0;
  logic [DATA_W+LANES+8:0] held_beat;

  task automatic fail(input string rule, input string why);
    string place;
    if (number[SCORER] > answered) place = $sformatf("vector \"%s\", number %0d", name, number[SCORER]);
    else place = $sformatf("after %0d vectors", answered);
    stop($sformatf("%s: %s, clock %0d: %s", rule, place, clocks, why));
  endtask

  task automatic score_beat;
    for (int i = 0; i < LANES && m_axis_tkeep[i]; i++) begin
      if (wrong == "" && received < length[SCORER] && m_axis_tdata[8*i+:8] != response[received])
        wrong = $sformatf("octet %0d is 0x%h, expected 0x%h", received, m_axis_tdata[8*i+:8], response[received]);
      received++;
    end
    if (received > MAX_PACKET + 8 * request_length) fail("endless", "the response has no last beat");
    if (m_axis_tlast) begin
      if (m_axis_tuser != status) fail("mismatch", $sformatf("the status is %0d, expected %0d", m_axis_tuser, status));
      if (status < 128 && wrong != "") fail("mismatch", wrong);
      if (status < 128 && received != length[SCORER])
        fail("mismatch", $sformatf("the length is %0d, expected %0d", received, length[SCORER]));
      answered++;
      received = 0;
      wrong = "";
    end
  endtask

  task automatic check_beat;
    logic [DATA_W-1:0] kept;
    logic [DATA_W+LANES+8:0] beat;  // only the bits that count
    for (int i = 0; i < LANES; i++) kept[8*i+:8] = m_axis_tdata[8*i+:8] & {8{m_axis_tkeep[i]}};
    beat = {m_axis_tlast, m_axis_tkeep, kept, m_axis_tuser & {8{m_axis_tlast}}};
    if (answered == offered) fail("unsolicited", "m_axis_tvalid is high with no response owed");
    if (^beat === 1'bx)
      fail("unknown", $sformatf("X or Z on a valid beat: tlast %b, tkeep %h, tdata %h, tuser %h",
                                m_axis_tlast, m_axis_tkeep, m_axis_tdata, m_axis_tuser));
    if (held && beat != held_beat) fail("unstable", "the beat changed during a stall");
    if ((m_axis_tkeep & (m_axis_tkeep + LANES'(1))) != 0 || !m_axis_tlast && m_axis_tkeep != {LANES{1'b1}} ||
        m_axis_tkeep == 0 && received > 0)
      fail("keep", $sformatf("tkeep is %h with tlast %b, after %0d octets", m_axis_tkeep, m_axis_tlast, received));
    held_beat = beat;
    if (m_axis_tready) score_beat();
  endtask

  task automatic check_ports;
    bit found;
    if (number[SCORER] == answered && answered < offered) begin
      read_vector(SCORER, found);
      if (!found) refuse(SCORER, "the file changed during the run");
    end
    if (^{s_axis_tready, m_axis_tvalid} === 1'bx)
      fail("unknown", $sformatf("s_axis_tready is %b and m_axis_tvalid is %b", s_axis_tready, m_axis_tvalid));
    if (held && !m_axis_tvalid) fail("valid-dropped", "m_axis_tvalid fell before its beat was taken");
    if (m_axis_tvalid) check_beat();
    held = m_axis_tvalid && !m_axis_tready;
    in_taken = s_axis_tvalid && s_axis_tready;
    waiting = answered < offered || s_axis_tvalid;
    still = in_taken || m_axis_tvalid && m_axis_tready || !waiting ? 0 : still + 1;
    if (still > hang_limit)
      fail("hang", $sformatf("no beat has moved for %0d clocks, and m_axis_tready is %b", hang_limit, m_axis_tready));
  endtask

  // ---- The run.

  task automatic rise_and_fall;
    #1 clk = 1;
    #5 clk = 0;
  endtask

  task automatic step;
    clocks++;
    drive_request();
    draw();
    // A new mix only while beats move, so that a core that waits for ready stays stuck.
    if (noise[31:26] == 0 && still == 0) begin
      idle_percent = percent(noise[1:0]);
      stall_percent = percent(noise[3:2]);
      ready_after_valid = noise[6:4] == 0;
    end
    m_axis_tready = ready_after_valid ? held : noise % 100 >= stall_percent;
    #4 check_ports();
    rise_and_fall();
  endtask

  // Starts a packet that never ends, so that the reset has something to clear.
  task automatic reset_core(input int junk_clocks);
    m_axis_tready = 0;
    drive_garbage();
    {s_axis_tlast, s_axis_tkeep, s_axis_tuser} = {1'b0, {LANES{1'b1}}, user};
    for (int i = junk_clocks; i >= 0; i--) begin
      clocks++;
      {rst, s_axis_tvalid} = {i == 0, i != 0};
      #4 rise_and_fall();
    end
    {rst, reset_first, held, in_taken} = 0;
  endtask

  initial begin
    int seed;
    // Icarus 11 leaves the escapes in a literal that is assigned straight to a string.
    if (!$value$plusargs("vectors=%s", path)) path = $sformatf("%0s", `PG_VECTORS);
    if (!$value$plusargs("seed=%d", seed)) seed = 1;
    if (!$value$plusargs("hang=%d", hang_limit)) hang_limit = 266240;
    if (DATA_W < 8 || DATA_W % 8 != 0) stop("DATA_W must be a whole number of octets");
    if ($bits(core.s_axis_tdata) != DATA_W || $bits(core.m_axis_tdata) != DATA_W)
      stop($sformatf("the core's tdata is not %0d bits wide", DATA_W));
    noise = seed * 32'h9e3779b9 | 1;
    check_file();
    open_file(SENDER);
    open_file(SCORER);
    reset_core(0);
    while (answered < total || loaded) begin
      step();
      if (reset_first && answered == offered) reset_core(int'(noise[12:8]));
    end
    repeat (WATCH_CLOCKS) step();
    ended = 1;
    $display("PASS %0d vectors, %0d clocks", answered, clocks);
    $finish;
  end

  // A core that calls $finish would otherwise end the run with a status of zero.
  final if (!ended) $fatal(1, "FAIL stopped: the simulation ended after %0d of %0d vectors", answered, total);
endmodule

`default_nettype wire
