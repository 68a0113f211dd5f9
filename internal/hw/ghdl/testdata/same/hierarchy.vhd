library ieee;
use ieee.std_logic_1164.all;

package beats is
  type lanes is array (0 to 1) of std_logic_vector(3 downto 0);
  type beat is record
    valid : std_logic;
    data  : lanes;
  end record;
end;

library ieee;
use ieee.std_logic_1164.all;
use work.beats.all;

entity module is
  generic (mask : std_logic_vector(3 downto 0));
  port (
    input   : in    beat;
    output  : out   beat;
    nothing : in    std_logic_vector(-1 downto 0) := "";
    \a.b c\ : inout std_logic;
    wire    : out   std_logic                     := '1');
end;

architecture rtl of module is
  signal reg, input_valid : std_logic;
begin
  reg          <= not input.valid;
  input_valid  <= and std_logic_vector'(nothing & reg);
  \a.b c\      <= input_valid;
  output.valid <= \a.b c\;
  output.data  <= (input.data(1), input.data(0) xor mask);
end;

-- Instances, composite ports, and names that Verilog cannot take.
library ieee;
use ieee.std_logic_1164.all;
use work.beats.all;
use work.probes.all;

entity hierarchy is
  port (clk, rst : in std_logic; a, b : in word; y : out probe_array);
end;

architecture rtl of hierarchy is
  component module
    generic (mask : std_logic_vector(3 downto 0));
    port (input : in beat; output : out beat; wire : out std_logic);
  end component;
  type chain is array (0 to 2) of beat;
  signal stage : chain;
  signal logic : std_logic_vector(0 to 1);
begin
  stage(0) <= (a(8), (a(7 downto 4), a(3 downto 0)));
  first : module generic map (x"3") port map (stage(0), stage(1), logic(0));
  more : for i in 1 to 1 generate
    always : entity work.module generic map (x"c") port map (input => stage(i), output => stage(i + 1), wire => logic(i));
  end generate;
  y(0) <= show(stage(2).data(0));
  y(1) <= show(stage(2).data(1));
  y(2) <= show(stage(1).valid);
  y(3) <= show(logic);
  -- synthesis translate_off
  process
  begin
    wait for 1 ns;
    wait;
  end process;
  -- synthesis translate_on
end;
