-- A checksum core for any width. It drives its handshake with weak values, and
-- leaves unknown every output that means nothing.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity pg_checksum is
  generic (DATA_W : positive := 64);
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

architecture behaviour of pg_checksum is
  constant LANES : positive := DATA_W / 8;
begin
  process (clk)
    variable length   : natural;  -- of the request so far
    variable sum      : natural;
    variable owed     : natural;  -- octets of the response
    variable response : std_logic_vector(15 downto 0);  -- its next octet is the highest

    procedure add_beat is
      variable octet : natural;
    begin
      if length = 0 then
        sum := to_integer(unsigned(s_axis_tuser(15 downto 0)));
      end if;
      for lane in 0 to LANES - 1 loop
        exit when s_axis_tkeep(lane) = '0';
        octet  := to_integer(unsigned(s_axis_tdata(8 * lane + 7 downto 8 * lane)));
        sum    := sum + octet * 256 ** (1 - length mod 2);
        sum    := sum mod 65536 + sum / 65536;
        length := length + 1;
      end loop;
      if s_axis_tlast = '1' then
        response := not std_logic_vector(to_unsigned(sum, 16));
        owed     := 2;
        length   := 0;
      end if;
    end procedure;

    procedure drive_outputs is
    begin
      s_axis_tready <= 'H' when owed = 0 else 'L';
      m_axis_tvalid <= 'L' when owed = 0 else 'H';
      m_axis_tlast  <= 'U' when owed = 0 else 'H' when owed <= LANES else 'L';
      m_axis_tuser  <= (others => 'L') when owed > 0 and owed <= LANES else (others => 'Z');
      m_axis_tkeep  <= (others => 'L');
      m_axis_tdata  <= (others => 'U');
      for lane in 0 to minimum(owed, LANES) - 1 loop
        m_axis_tkeep(lane)                         <= 'H';
        m_axis_tdata(8 * lane + 7 downto 8 * lane) <= response(15 - 8 * lane downto 8 - 8 * lane);
      end loop;
    end procedure;
  begin
    if rising_edge(clk) then
      if rst = '1' then
        length := 0;
        owed   := 0;
      elsif owed = 0 and s_axis_tvalid = '1' then
        add_beat;
      elsif owed > 0 and m_axis_tready = '1' then
        owed     := owed - minimum(owed, LANES);
        response := response sll 8;
      end if;
      drive_outputs;
    end if;
  end process;
end architecture;
