-- numeric_std's operators, on operands of unequal lengths and on integers that do not fit.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.probes.all;

entity arithmetic is
  port (clk, rst : in std_logic; a, b : in word; y : out probe_array);
end;

architecture rtl of arithmetic is
  constant ten : unsigned(3 downto 0) := "1010";
  signal u     : unsigned(7 downto 0);
  signal s     : signed(7 downto 0);
  signal t     : signed(4 downto 0) := "00001";
  signal wide  : signed(71 downto 0);
  signal n     : natural range 0 to 15;
begin
  u    <= unsigned(a(7 downto 0));
  s    <= signed(a(7 downto 0));
  t    <= signed(b(4 downto 0) or "00001");
  wide <= signed(b(7 downto 0)) & signed(a);
  n    <= to_integer(unsigned(b(11 downto 8)));

  y(0)  <= show(s * t);
  y(1)  <= show(s / t);
  y(2)  <= show(s mod t);
  y(3)  <= show(s rem t);
  y(4)  <= show(abs s);
  y(5)  <= show(s < t);
  y(6)  <= show(minimum(s, t) & maximum(s, t));
  y(7)  <= show(shift_right(s, n));
  y(8)  <= show(s sll to_integer(t));
  y(9)  <= show(rotate_left(u(4 downto 0), n));
  y(10) <= show(rotate_right(u, 11));
  y(11) <= show(resize(s, 4));
  y(12) <= show(resize(s, 70));
  y(13) <= show(u < 256);
  y(14) <= show(n = u(2 downto 0));
  y(15) <= show(t > -100);
  y(16) <= show(7 - s);
  y(17) <= show(u(3 downto 0) * 100);
  y(18) <= show(t mod 100);
  y(19) <= show(100 / t);
  y(20) <= show(to_integer(s) mod 5);
  y(21) <= show(wide + signed'(x"f1_0000_0001_8000_0000"));
  y(22) <= show(wide / t);
  y(23) <= show(wide - 5);
  y(24) <= show(a xor x"8123456789abcdef");
  y(25) <= show(signed(a(31 downto 0)) / resize(t, 32));
  y(26) <= show(not (ten = 26) and ten < 16 and 3 <= ten and ten >= 10 and ten > 9 and ten = 10);
  y(27) <= show(a(0) = 'X' or a(1) = '-' or a(3 downto 0) = "1-0U");
  y(28) <= show(a(0) /= 'U' and std_match(a(3 downto 0), "1--0"));
end;
