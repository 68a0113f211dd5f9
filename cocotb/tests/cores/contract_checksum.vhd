-- A checksum core that keeps the block contract, for benches under GHDL. It drives its
-- handshake with weak values, and its unkept lanes with 'U'.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity contract_checksum is
  generic (
    DATA_W : positive := 32  -- whole 16-bit words
  );
  port (
    clk   : in std_logic;
    rst   : in std_logic;
    fault : in natural;

    s_axis_tvalid : in  std_logic;
    s_axis_tready : out std_logic;
    s_axis_tlast  : in  std_logic;
    s_axis_tdata  : in  std_logic_vector(DATA_W - 1 downto 0);
    s_axis_tkeep  : in  std_logic_vector(DATA_W / 8 - 1 downto 0);
    s_axis_tuser  : in  std_logic_vector(31 downto 0);

    m_axis_tvalid : out std_logic;
    m_axis_tready : in  std_logic;
    m_axis_tlast  : out std_logic;
    m_axis_tdata  : out std_logic_vector(DATA_W - 1 downto 0);
    m_axis_tkeep  : out std_logic_vector(DATA_W / 8 - 1 downto 0);
    m_axis_tuser  : out std_logic_vector(7 downto 0)
  );
end entity;

architecture rtl of contract_checksum is
  constant DROPS_CARRY : natural := 1;
  constant LEAVES_U    : natural := 2;

  signal first, full : boolean;
  signal sum         : natural range 0 to 16#ffff#;
  signal checksum    : std_logic_vector(15 downto 0);
begin
  s_axis_tready <= 'L' when full else 'H';
  m_axis_tvalid <= 'H' when full else 'L';
  m_axis_tlast  <= 'H';
  m_axis_tkeep  <= (1 downto 0 => 'H', others => 'L');
  m_axis_tuser  <= (others => 'U') when fault = LEAVES_U else (others => 'L');

  checksum                  <= not std_logic_vector(to_unsigned(sum, 16));
  m_axis_tdata(15 downto 0) <= checksum(7 downto 0) & checksum(15 downto 8);

  process (clk)
    variable total : natural;
  begin
    if rising_edge(clk) then
      if rst = '1' then
        first <= true;
        full  <= false;
      elsif full then
        full <= m_axis_tready = '0';
      elsif s_axis_tvalid = '1' then
        total := to_integer(unsigned(s_axis_tuser(15 downto 0))) when first else sum;
        for lane in s_axis_tkeep'range loop
          if s_axis_tkeep(lane) = '1' then
            total := total + to_integer(unsigned(s_axis_tdata(8 * lane + 7 downto 8 * lane))) * 256 ** (1 - lane mod 2);
          end if;
        end loop;
        total := total mod 2 ** 16 + total / 2 ** 16;
        sum   <= total mod 2 ** 16 when fault = DROPS_CARRY else total mod 2 ** 16 + total / 2 ** 16;
        first <= s_axis_tlast = '1';
        full  <= s_axis_tlast = '1';
      end if;
    end if;
  end process;
end architecture;
