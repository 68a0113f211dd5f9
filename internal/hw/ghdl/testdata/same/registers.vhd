-- Resets, edges, initial values and choices.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.probes.all;

entity registers is
  port (clk, rst : in std_logic; a, b : in word; y : out probe_array);
end;

architecture rtl of registers is
  type state_type is (idle, header, payload);
  signal state            : state_type;
  signal level            : integer range -8 to 7;
  signal count            : unsigned(69 downto 0)        := (69 => '1', 33 => '1', others => '0');
  signal half             : std_logic_vector(7 downto 0) := x"c3";
  signal seeded           : unsigned(7 downto 0)         := x"44";
  signal sum, loaded, set : std_logic_vector(7 downto 0);
begin
  process (clk, rst)
  begin
    if rst = '1' then
      state <= idle;
      level <= -8;
      sum   <= x"a5";
    elsif clk'event and clk = '1' then
      sum <= sum xor a(7 downto 0) after 1 ns;
      case state is
        when idle   => state <= header;
        when header => state <= payload when a(0) = '1';
        when others => state <= idle;
      end case;
      if level < 7 then
        level <= level + 1;
      end if;
    end if;
  end process;

  process (clk)
    variable turns : unsigned(7 downto 0) := x"70";
  begin
    if rising_edge(clk) then
      turns            := turns + 3;
      count            <= count + turns;
      half(3 downto 0) <= a(3 downto 0);
      assert a(0) = '1' report "a note" severity note;
      assert a(1) = '1' report "a warning" severity warning;
    end if;
  end process;

  loaded <= b(7 downto 0) when rst = '1' else a(7 downto 0) when falling_edge(clk);
  set    <= x"00" when rst = '1' else x"ff" when b(0) = '1' else a(7 downto 0) when rising_edge(clk);
  seeded <= x"00" when a(7 downto 0) = x"7f" else seeded + 1 when rising_edge(clk);

  y(0) <= show(count);
  y(1) <= show(state = payload);
  y(2) <= show(level);
  y(3) <= show(sum);
  y(4) <= show(half);
  y(5) <= show(loaded);
  y(6) <= show(set);
  y(7) <= show(seeded);
  with a(2 downto 0) select
    y(8) <= show(b) after 1 ns when "000" | "101",
            show(12) after 1 ns when "001",
            show(not b) after 1 ns when others;
  y(9) <= show(a(7 downto 0)) when b(0) = '1' else show(std_logic_vector'("1-X0UZ10"));
end;
