-- The Synopsys packages.
library ieee;
use ieee.std_logic_1164.all;
use ieee.std_logic_arith.all;
use ieee.std_logic_misc.all;
use ieee.std_logic_unsigned.all;
use work.probes.all;

entity synopsys is
  port (clk, rst : in std_logic; a, b : in word; y : out probe_array);
end;

architecture rtl of synopsys is
  signal v : std_logic_vector(7 downto 0);
begin
  v    <= a(7 downto 0);
  y(0) <= show(v + b(3 downto 0));
  y(1) <= show(v < 256);
  y(2) <= show(v = 0);
  y(3) <= show(std_logic_vector'(7 - signed(v)));
  y(4) <= show(conv_integer(v) * 3);
  y(5) <= show(sxt(v, 12));
  y(6) <= show(std_logic_vector'(and_reduce(v) & nand_reduce(v) & or_reduce(v) & nor_reduce(v) & xor_reduce(v) & xnor_reduce(v)));
end;
