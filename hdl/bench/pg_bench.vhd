{{/* The export fills in this file with Go's text/template. */ -}}
-- Written by perigee vectors export for the block {{.Block}}. The next export replaces it.
--
-- Runs a suite on the entity {{.Top}}, which must keep the block contract.
-- Analyse the core first, and then this file, as VHDL-2008 and into one library:
--
--   ghdl -a --std=08 -fpsl my_core.vhd NAME_bench.vhd
--   ghdl -e --std=08 -fpsl pg_bench
--   ghdl -r --std=08 -fpsl pg_bench -gSEED=2
--
-- A good run prints one line that starts with PASS. A bad one prints a line that
-- starts with FAIL, and ends in an assertion of severity failure. Without -fpsl, a
-- core that calls std.env.finish or stop ends the run with neither: look for PASS.
--
--   DATA_W    the width; one vector file serves every width
--   VECTORS   the vector file
--   SEED      seeds the stalls and the garbage
--   HANG      the clocks with no beat moving that count as a hang
--
-- For another entity or fewer generics, export with --top and --omit, or edit
-- the instance that is labelled "core" below.

{{.FilePackage}}
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use std.textio.all;
use work.pg_bench_file.all;

entity pg_bench is
  generic (
    DATA_W  : positive := {{.Width}};
    VECTORS : string   := {{.Path}};
    SEED    : integer  := 1;
    HANG    : natural  := 266240
  );
end entity;

architecture bench of pg_bench is
  constant BLOCK_NAME : string   := "{{.Block}}";
  constant CONTEXTS   : positive := {{.Contexts}};
  constant RANGES     : positive := {{.Ranges}};

  constant LANES        : natural := DATA_W / 8;
  constant FIRST_ERROR  : octet_t := 128;   -- from this status up, the octets mean nothing
  constant MAX_GROWTH   : natural := 8;     -- octets out for one in, before an error ends a response
  constant WATCH_CLOCKS : natural := 2048;  -- for a response that nothing asked for
  constant JUNK_CLOCKS  : natural := 32;    -- a reset comes fewer than this into a junk packet
  constant MIX_CLOCKS   : natural := 64;    -- the mean life of one mix of stalls

  signal clk : std_logic := '0';
  signal rst : std_logic := '1';

  signal s_axis_tvalid : std_logic                             := '0';
  signal s_axis_tready : std_logic;
  signal s_axis_tlast  : std_logic                             := '0';
  signal s_axis_tdata  : std_logic_vector(DATA_W - 1 downto 0) := (others => '0');
  signal s_axis_tkeep  : std_logic_vector(LANES - 1 downto 0)  := (others => '0');
  signal s_axis_tuser  : std_logic_vector(31 downto 0)         := (others => '0');

  signal m_axis_tvalid : std_logic;
  signal m_axis_tready : std_logic := '0';
  signal m_axis_tlast  : std_logic;
  signal m_axis_tdata  : std_logic_vector(DATA_W - 1 downto 0);
  signal m_axis_tkeep  : std_logic_vector(LANES - 1 downto 0);
  signal m_axis_tuser  : std_logic_vector(7 downto 0);

  signal started     : boolean := false;
  signal has_verdict : boolean := false;
begin
  -- An entity and not a component, which could be left unbound with only a warning.
  core : entity work.{{.Top}}
{{- with .GenericMap}}
    generic map ({{.}})
{{- end}}
    port map (
      clk           => clk,
      rst           => rst,
      s_axis_tvalid => s_axis_tvalid,
      s_axis_tready => s_axis_tready,
      s_axis_tlast  => s_axis_tlast,
      s_axis_tdata  => s_axis_tdata,
      s_axis_tkeep  => s_axis_tkeep,
      s_axis_tuser  => s_axis_tuser,
      m_axis_tvalid => m_axis_tvalid,
      m_axis_tready => m_axis_tready,
      m_axis_tlast  => m_axis_tlast,
      m_axis_tdata  => m_axis_tdata,
      m_axis_tkeep  => m_axis_tkeep,
      m_axis_tuser  => m_axis_tuser
    );

  -- Nothing in VHDL but a PSL assertion runs after std.env.finish. This one is in a
  -- comment because some simulators refuse PSL.
  started <= true;
  -- psl default clock is started'event or has_verdict'event;
  -- psl assert eventually! has_verdict report "FAIL stopped: the simulation ended early" severity failure;

  -- One process drives and samples the ports away from the rising edge, so no delta
  -- delay in the core can change the result.
  run : process
    -- ---- The verdict.

    procedure conclude(verdict : string) is
      variable printed : line;
    begin
      write(printed, verdict);
      writeline(output, printed);
      has_verdict <= true;
      wait for 1 ns;
    end procedure;

    procedure give_up(why : string) is
    begin
      conclude("FAIL " & why);
      report "the bench failed" severity failure;
      std.env.finish(1);  -- for a simulator that is set to run on after a failure
      wait;
    end procedure;

    -- ---- The file.

    file suite       : text;
    variable reader  : reader_t;
    variable sending : vector_t;
    variable loaded  : boolean := false;  -- sending has a request that is not wholly taken

    procedure give_up_on_a_problem is
    begin
      if reader.problem /= null then
        give_up(VECTORS & ": " & reader.problem.all);
      end if;
    end procedure;

    procedure load_vector is
    begin
      deallocate(sending.request);
      read_vector(suite, reader, sending, loaded);
      give_up_on_a_problem;
    end procedure;

    procedure open_suite is
      variable outcome : file_open_status;
    begin
      file_open(outcome, suite, VECTORS, read_mode);
      if outcome /= open_ok then
        give_up(VECTORS & ": cannot open the file; name it with the generic VECTORS");
      end if;
      read_header(suite, reader, BLOCK_NAME, CONTEXTS, RANGES);
      give_up_on_a_problem;
      load_vector;
    end procedure;

    -- A damaged file is found before any time goes on simulating it.
    procedure check_suite is
    begin
      open_suite;
      while loaded loop
        deallocate(sending.response);
        deallocate(sending.name);
        load_vector;
      end loop;
      file_close(suite);
    end procedure;

    -- ---- The responses that are owed. Any number of requests may be in flight.

    type owed_t;
    type owed_ptr is access owed_t;
    type owed_t is record
      vector : vector_t;  -- its request belongs to the sender
      later  : owed_ptr;
    end record;

    variable oldest   : owed_ptr;
    variable newest   : owed_ptr;
    variable answered : natural := 0;  -- vectors

    procedure owe_response is
      variable added : owed_ptr;
    begin
      added := new owed_t'(vector => sending, later => null);
      if oldest = null then
        oldest := added;
      else
        newest.later := added;
      end if;
      newest := added;
    end procedure;

    procedure retire_response is
      variable retired : owed_ptr;
    begin
      retired := oldest;
      oldest  := retired.later;
      deallocate(retired.vector.response);
      deallocate(retired.vector.name);
      deallocate(retired);
      answered := answered + 1;
    end procedure;

    -- ---- Chance. It has a generator of its own, to be the same in every simulator.

    constant MODULUS    : positive := 2147483647;
    constant MULTIPLIER : positive := 48271;
    variable state      : integer  := 1 + SEED mod (MODULUS - 1);

    -- Lehmer's state * MULTIPLIER mod MODULUS, by Schrage's method, which cannot overflow.
    impure function random_below(bound : positive) return natural is
      constant QUOTIENT  : positive := MODULUS / MULTIPLIER;
      constant REMAINDER : positive := MODULUS mod MULTIPLIER;
    begin
      state := MULTIPLIER * (state mod QUOTIENT) - REMAINDER * (state / QUOTIENT);
      if state < 0 then
        state := state + MODULUS;
      end if;
      return state mod bound;
    end function;

    impure function chance(percent : natural) return boolean is
    begin
      return random_below(100) < percent;
    end function;

    type octet_bits_t is array (octet_t) of std_logic_vector(7 downto 0);

    function every_octet return octet_bits_t is
      variable table : octet_bits_t;
    begin
      for octet in table'range loop
        table(octet) := std_logic_vector(to_unsigned(octet, 8));
      end loop;
      return table;
    end function;

    constant BITS_OF : octet_bits_t := every_octet;  -- much faster than to_unsigned

    impure function garbage(length : positive) return std_logic_vector is
      variable bits : std_logic_vector(length + 7 downto 0);
    begin
      for i in 0 to (length - 1) / 8 loop
        bits(8 * i + 7 downto 8 * i) := BITS_OF(random_below(256));
      end loop;
      return bits(length - 1 downto 0);
    end function;

    -- ---- The stimulus. It starts with stalls, so that even a short suite meets them.

    variable idle_percent      : natural := 20;
    variable stall_percent     : natural := 20;
    variable ready_after_valid : boolean := true;
    variable sent              : natural := 0;      -- octets of this request
    variable offering          : boolean := false;  -- a request's beat waits to be taken

    procedure choose_mix is
      constant PERCENTS : integer_vector(0 to 3) := (0, 0, 20, 75);
    begin
      idle_percent      := PERCENTS(random_below(PERCENTS'length));
      stall_percent     := PERCENTS(random_below(PERCENTS'length));
      ready_after_valid := random_below(8) = 0;
    end procedure;

    procedure drive_garbage is
    begin
      s_axis_tvalid <= '0';
      s_axis_tlast  <= '1' when chance(50) else '0';
      s_axis_tdata  <= garbage(DATA_W);
      s_axis_tkeep  <= garbage(LANES);
      s_axis_tuser  <= garbage(s_axis_tuser'length);
    end procedure;

    -- Overrides the garbage only where the contract gives a meaning.
    procedure offer_beat is
      constant REMAINING : natural := sending.request_length - sent;
    begin
      s_axis_tvalid <= '1';
      s_axis_tlast  <= '1' when REMAINING <= LANES else '0';
      s_axis_tkeep  <= (others => '0');
      for lane in 0 to minimum(REMAINING, LANES) - 1 loop
        s_axis_tkeep(lane)                         <= '1';
        s_axis_tdata(8 * lane + 7 downto 8 * lane) <= BITS_OF(sending.request(sent + lane));
      end loop;
      if sent = 0 then
        s_axis_tuser <= sending.user;
        owe_response;
      end if;
      offering := true;
    end procedure;

    procedure drive_request is
    begin
      if not offering then
        drive_garbage;
        if loaded and not sending.reset_first and not chance(idle_percent) then
          offer_beat;
        end if;
      end if;
    end procedure;

    procedure pass_taken_beat is
    begin
      offering := false;
      sent     := sent + LANES;
      if sent >= sending.request_length then
        sent := 0;
        load_vector;
      end if;
    end procedure;

    -- ---- The checks.

    -- A response's beat, with H and L as 1 and 0, and with zeros where it means nothing.
    type beat_t is record
      last : std_logic;
      keep : std_logic_vector(LANES - 1 downto 0);
      data : std_logic_vector(DATA_W - 1 downto 0);
      user : std_logic_vector(7 downto 0);
    end record;

    variable clocks       : natural := 0;
    variable still_clocks : natural := 0;      -- since a beat moved, while one is due
    variable received     : natural := 0;      -- octets of this response
    variable wrong_octet  : line;              -- its first, which counts only if the status is no error
    variable stalled      : boolean := false;  -- the last clock left a response's beat untaken
    variable stalled_beat : beat_t;

    function hex(bits : std_logic_vector) return string is
      constant UPPER  : string              := to_hstring(bits);
      constant OFFSET : natural             := character'pos('a') - character'pos('A');
      variable lower  : string(UPPER'range) := UPPER;
    begin
      for i in UPPER'range loop
        if UPPER(i) >= 'A' and UPPER(i) <= 'F' then
          lower(i) := character'val(character'pos(UPPER(i)) + OFFSET);
        end if;
      end loop;
      return lower;
    end function;

    impure function place return string is
    begin
      if oldest = null then
        return "after " & to_string(answered) & " vectors";
      end if;
      return "vector """ & oldest.vector.name.all & """, number " & to_string(oldest.vector.number);
    end function;

    procedure fail(rule, why : string) is
    begin
      give_up(rule & ": " & place & ", clock " & to_string(clocks) & ": " & why);
    end procedure;

    procedure require_equal(what : string; actual, expected : natural) is
    begin
      if actual /= expected then
        fail("mismatch", what & " is " & to_string(actual) & ", expected " & to_string(expected));
      end if;
    end procedure;

    impure function sampled_beat return beat_t is
      variable beat : beat_t;
    begin
      beat.last := to_x01(m_axis_tlast);
      beat.keep := to_x01(m_axis_tkeep);
      beat.user := m_axis_tuser and beat.last;
      for lane in beat.keep'range loop
        beat.data(8 * lane + 7 downto 8 * lane) := m_axis_tdata(8 * lane + 7 downto 8 * lane) and beat.keep(lane);
      end loop;
      return beat;
    end function;

    procedure score_octet(actual : std_logic_vector(7 downto 0)) is
      variable expected : std_logic_vector(7 downto 0);
    begin
      if wrong_octet = null and received < oldest.vector.response_length then
        expected := BITS_OF(oldest.vector.response(received));
        if actual /= expected then
          write(wrong_octet, "octet " & to_string(received) & " is 0x" & hex(actual) & ", expected 0x" & hex(expected));
        end if;
      end if;
      received := received + 1;
    end procedure;

    procedure score_response(status : octet_t) is
    begin
      require_equal("the status", status, oldest.vector.status);
      if status < FIRST_ERROR then
        if wrong_octet /= null then
          fail("mismatch", wrong_octet.all);
        end if;
        require_equal("the length", received, oldest.vector.response_length);
      end if;
      deallocate(wrong_octet);
      received := 0;
      retire_response;
    end procedure;

    procedure score_beat(beat : beat_t) is
    begin
      for lane in 0 to LANES - 1 loop
        exit when beat.keep(lane) = '0';
        score_octet(beat.data(8 * lane + 7 downto 8 * lane));
      end loop;
      if received > MAX_PACKET + MAX_GROWTH * oldest.vector.request_length then
        fail("endless", "the response has no last beat");
      end if;
      if beat.last = '1' then
        score_response(to_integer(unsigned(beat.user)));
      end if;
    end procedure;

    procedure check_keep(beat : beat_t) is
      constant HAS_GAP       : boolean := (or (beat.keep srl 1 and not beat.keep)) = '1';
      constant PARTIAL_EARLY : boolean := beat.last = '0' and beat.keep(LANES - 1) = '0';
      constant EMPTY_LATE    : boolean := beat.keep(0) = '0' and received > 0;
    begin
      if HAS_GAP or PARTIAL_EARLY or EMPTY_LATE then
        fail("keep", "tkeep is " & hex(beat.keep) & " with tlast " & to_string(beat.last) &
          ", after " & to_string(received) & " octets");
      end if;
    end procedure;

    procedure check_beat(beat : beat_t) is
    begin
      if oldest = null then
        fail("unsolicited", "m_axis_tvalid is high with no response owed");
      end if;
      if is_x(beat.last) or is_x(beat.keep) or is_x(beat.data) or is_x(beat.user) then
        fail("unknown", "U, X or Z on a valid beat: tlast " & to_string(m_axis_tlast) &
          ", tkeep " & hex(m_axis_tkeep) & ", tdata " & hex(m_axis_tdata) & ", tuser " & hex(m_axis_tuser));
      end if;
      if stalled and beat /= stalled_beat then
        fail("unstable", "the beat changed during a stall");
      end if;
      check_keep(beat);
      if m_axis_tready = '1' then
        score_beat(beat);
      else
        stalled_beat := beat;
      end if;
    end procedure;

    procedure check_progress(moved : boolean) is
      constant DUE : boolean := offering or oldest /= null;
    begin
      if moved or not DUE then
        still_clocks := 0;
      elsif still_clocks < HANG then
        still_clocks := still_clocks + 1;
      else
        fail("hang", "no beat has moved for " & to_string(HANG) & " clocks, and m_axis_tready is " &
          to_string(m_axis_tready));
      end if;
    end procedure;

    procedure sample_ports is
      constant RESPONSE_VALID : boolean := to_x01(m_axis_tvalid) = '1';
      constant RESPONSE_TAKEN : boolean := RESPONSE_VALID and m_axis_tready = '1';
      constant REQUEST_TAKEN  : boolean := offering and to_x01(s_axis_tready) = '1';
    begin
      if is_x(s_axis_tready) or is_x(m_axis_tvalid) then
        fail("unknown", "s_axis_tready is " & to_string(s_axis_tready) &
          " and m_axis_tvalid is " & to_string(m_axis_tvalid));
      end if;
      if RESPONSE_VALID then
        check_beat(sampled_beat);
      elsif stalled then
        fail("valid-dropped", "m_axis_tvalid fell before its beat was taken");
      end if;
      stalled := RESPONSE_VALID and not RESPONSE_TAKEN;
      check_progress(REQUEST_TAKEN or RESPONSE_TAKEN);
      if REQUEST_TAKEN then
        pass_taken_beat;
      end if;
    end procedure;

    -- ---- The run. A clock takes 10 ns, and its inputs change as clk falls.

    procedure let_ports_settle is
    begin
      clocks := clocks + 1;
      wait for 4 ns;
    end procedure;

    procedure rise_and_fall is
    begin
      wait for 1 ns;
      clk <= '1';
      wait for 5 ns;
      clk <= '0';
    end procedure;

    procedure step is
    begin
      -- A new mix only while beats move, so that a core that waits for ready stays stuck.
      if still_clocks = 0 and random_below(MIX_CLOCKS) = 0 then
        choose_mix;
      end if;
      drive_request;
      if ready_after_valid then
        m_axis_tready <= '1' when stalled else '0';
      else
        m_axis_tready <= '0' when chance(stall_percent) else '1';
      end if;
      let_ports_settle;
      sample_ports;
      rise_and_fall;
    end procedure;

    -- Starts a packet that never ends, so that a reset has something to clear.
    procedure send_junk is
    begin
      drive_garbage;
      s_axis_tvalid <= '1';
      s_axis_tlast  <= '0';
      s_axis_tkeep  <= (others => '1');
      s_axis_tuser  <= sending.user;
      m_axis_tready <= '0';
      for i in 1 to random_below(JUNK_CLOCKS) loop
        let_ports_settle;
        rise_and_fall;
      end loop;
    end procedure;

    procedure reset_core is
    begin
      drive_garbage;
      rst <= '1';
      let_ports_settle;
      rise_and_fall;
      rst <= '0';
      sending.reset_first := false;
    end procedure;
  begin
    if DATA_W mod 8 /= 0 then
      give_up("DATA_W must be a whole number of octets");
    end if;
    check_suite;
    open_suite;
    reset_core;
    while loaded or oldest /= null loop
      step;
      if loaded and sending.reset_first and oldest = null then
        send_junk;
        reset_core;
      end if;
    end loop;
    for i in 1 to WATCH_CLOCKS loop
      step;
    end loop;
    conclude("PASS " & to_string(answered) & " vectors, " & to_string(clocks) & " clocks");
    std.env.finish;
    wait;
  end process;
end architecture;
