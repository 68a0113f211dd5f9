-- Each statement fires on one value of a, which random stimulus does not reach.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.probes.all;

entity assertions is
  port (clk, rst : in std_logic; a, b : in word; y : out probe_array);
end;

architecture rtl of assertions is
  constant mild  : severity_level := warning;
  constant grave : severity_level := failure;
  constant key   : std_logic_vector(59 downto 0) := x"123456789abcdef";
begin
  y(0) <= show(a);
  named : assert a /= key & x"1" report "100% ""wrong""";
  assert a /= key & x"2" report "only a warning" severity warning;

  process (clk)
  begin
    if rising_edge(clk) then
      assert a /= key & x"3"
        report "clocked " & integer'image(3) severity error;
      if a = key & x"4" then
        report "reported" severity failure;
      end if;
      assert a /= key & x"5" severity grave;
      assert a /= key & x"6" severity mild;
      if a = key & x"7" then
        report "only a note";
      end if;
    end if;
  end process;
end;
