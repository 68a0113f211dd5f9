-- Stands for any block: it checks each request against replay.txt, and gives the
-- response from there. It is always ready, and answers as soon as a request begins.
-- It reads the file as a user's own bench would, with nothing but textio.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use std.textio.all;

entity replay is
  generic (
    DATA_W   : positive;
    CONTEXTS : positive := 256;
    RANGES   : positive := 16
  );
  port (
    clk, rst                     : in  std_logic;
    s_axis_tvalid, s_axis_tlast  : in  std_logic;
    s_axis_tready                : out std_logic;
    s_axis_tdata                 : in  std_logic_vector(DATA_W - 1 downto 0);
    s_axis_tkeep                 : in  std_logic_vector(DATA_W / 8 - 1 downto 0);
    s_axis_tuser                 : in  std_logic_vector(31 downto 0);
    m_axis_tvalid, m_axis_tlast  : out std_logic;
    m_axis_tready                : in  std_logic;
    m_axis_tdata                 : out std_logic_vector(DATA_W - 1 downto 0);
    m_axis_tkeep                 : out std_logic_vector(DATA_W / 8 - 1 downto 0);
    m_axis_tuser                 : out std_logic_vector(7 downto 0)
  );
end entity;

architecture behaviour of replay is
  constant LANES : positive := DATA_W / 8;

  type octets_t is array (natural range <>) of std_logic_vector(7 downto 0);
  type packet_t is access octets_t;
  type vector_t is record
    reset_first       : bit;
    user              : std_logic_vector(31 downto 0);
    status            : std_logic_vector(7 downto 0);
    request, response : packet_t;
  end record;

  procedure read_packet(row : inout line; packet : inout packet_t) is
    variable length : natural;
  begin
    read(row, length);
    deallocate(packet);
    packet := new octets_t(0 to length - 1);
    for i in 0 to length - 1 loop
      hread(row, packet(i));
    end loop;
  end procedure;

  procedure read_vector(file suite : text; vector : inout vector_t) is
    variable row       : line;
    variable is_vector : boolean := false;
  begin
    while not is_vector loop
      readline(suite, row);
      read(row, vector.reset_first, is_vector);
    end loop;
    hread(row, vector.user);
    hread(row, vector.status);
    read_packet(row, vector.request);
    read_packet(row, vector.response);
  end procedure;

  signal begun : natural := 0;  -- requests
begin
  assert false report "built with " & to_string(CONTEXTS) & " and " & to_string(RANGES) severity note;

  s_axis_tready <= '1';

  requests : process (clk)
    file suite         : text open read_mode is "replay.txt";
    variable vector    : vector_t;
    variable request   : packet_t := new octets_t(0 to 65534);
    variable user      : std_logic_vector(31 downto 0);
    variable length    : natural := 0;
    variable ended     : natural := 0;  -- requests
    variable was_reset : boolean := false;
  begin
    if rising_edge(clk) and rst = '1' then
      begun     <= ended;
      length    := 0;
      was_reset := true;
    elsif rising_edge(clk) and s_axis_tvalid = '1' then
      if length = 0 then
        begun <= ended + 1;
        user  := s_axis_tuser;
      end if;
      for lane in 0 to LANES - 1 loop
        exit when s_axis_tkeep(lane) = '0';
        request(length) := s_axis_tdata(8 * lane + 7 downto 8 * lane);
        length          := length + 1;
      end loop;
      if s_axis_tlast = '1' then
        read_vector(suite, vector);
        assert request(0 to length - 1) = vector.request.all report "another request" severity failure;
        assert user = vector.user report "another tuser" severity failure;
        assert was_reset = (vector.reset_first = '1' or ended = 0) report "another reset" severity failure;
        ended     := ended + 1;
        length    := 0;
        was_reset := false;
      end if;
    end if;
  end process;

  responses : process
    file suite        : text open read_mode is "replay.txt";
    variable vector   : vector_t;
    variable answered : natural := 0;
    variable sent     : natural;

    procedure drive_beat is
    begin
      m_axis_tlast <= '1' when sent + LANES >= vector.response'length else '0';
      m_axis_tuser <= vector.status;
      m_axis_tkeep <= (others => '0');
      for lane in 0 to minimum(LANES, vector.response'length - sent) - 1 loop
        m_axis_tkeep(lane)                         <= '1';
        m_axis_tdata(8 * lane + 7 downto 8 * lane) <= vector.response(sent + lane);
      end loop;
    end procedure;
  begin
    m_axis_tvalid <= '0';
    wait until begun > answered;
    while begun > answered loop
      read_vector(suite, vector);
      if vector.status(7) = '1' then
        vector.response := new octets_t'(x"ba", x"ad");  -- an error's octets mean nothing
      end if;
      sent := 0;
      loop
        drive_beat;
        -- A reset takes back the offer of a response to a junk packet.
        m_axis_tvalid <= '1' when begun > answered else '0';
        wait on begun, clk until begun'event or rising_edge(clk);
        if rising_edge(clk) and m_axis_tvalid = '1' and m_axis_tready = '1' then
          sent := sent + LANES;
          exit when m_axis_tlast = '1';
        end if;
      end loop;
      answered := answered + 1;
    end loop;
  end process;
end architecture;
