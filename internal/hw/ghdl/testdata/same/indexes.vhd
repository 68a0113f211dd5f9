-- Memories, and indexes and slices that move.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.probes.all;

entity indexes is
  port (clk, rst : in std_logic; a, b : in word; y : out probe_array);
end;

architecture rtl of indexes is
  subtype octet is std_logic_vector(7 downto 0);
  type octets is array (natural range <>) of octet;
  type grid is array (0 to 2, 4 downto 0) of octet;
  constant rom  : octets(3 to 7)      := (x"01", x"80", x"3c", x"ff", x"5a");
  signal ram    : octets(15 downto 0) := (2 => x"11", others => x"5a");
  signal blank  : octets(0 to 15);
  signal cells  : grid                := (others => (others => x"33"));
  signal i, j   : natural range 0 to 15;
  signal n      : natural range 0 to 7;
  signal rising : std_logic_vector(0 to 63);
  signal slices : octets(0 to 3);
begin
  i      <= to_integer(unsigned(a(3 downto 0)));
  j      <= to_integer(unsigned(b(3 downto 0)));
  n      <= to_integer(unsigned(b(10 downto 8)));
  rising <= a;

  process (clk)
    variable at_once : octets(0 to 15) := (others => x"00");
  begin
    if rising_edge(clk) then
      if a(20) = '1' then
        ram(i) <= a(15 downto 8);
      else
        y(0) <= show(ram(j));
      end if;
      if a(21) = '1' then
        ram(j)(7 downto 2) <= b(21 downto 16);
      end if;
      blank(i)                <= a(15 downto 8);
      cells(i mod 3, j mod 5) <= a(15 downto 8);
      at_once(i)              := a(15 downto 8);
      y(1)                    <= show(at_once(j) xor b(15 downto 8));
    end if;
  end process;

  process (a, b, n)
    variable patched : word;
  begin
    patched                      := a;
    patched(n + 10 downto n + 3) := b(23 downto 16);
    y(2)                         <= show(patched);
  end process;

  slices(0) <= a(8 * n + 7 downto 8 * n);
  slices(1) <= a(n + 10 downto n + 3);
  slices(2) <= a(40 - n downto 33 - n);
  slices(3) <= rising(n + 3 to n + 10);
  shown : for k in slices'range generate
    y(3 + k) <= show(slices(k));
  end generate;
  y(7)  <= show(ram(i));
  y(8)  <= show(blank(j));
  y(9)  <= show(cells(j mod 3, i mod 5));
  y(10) <= show(rom(3 + i mod 5));
end;
