-- Drives the entity DESIGN as bench.cpp does, and prints its probes.
library ieee;
use ieee.std_logic_1164.all;
use std.textio.all;
use work.probes.all;

entity bench is
end;

architecture run of bench is
  signal clk  : std_logic := '0';
  signal rst  : std_logic := '0';
  signal a, b : word      := (others => '0');
  signal y    : probe_array;
begin
  under_test : entity work.DESIGN port map (clk, rst, a, b, y);

  process
    file stimulus  : text open read_mode is "stimulus";
    variable step  : line;
    variable level : std_logic;
    variable value : word;
    procedure sample is
      variable shown : line;
    begin
      wait for 10 ns;
      for i in y'range loop
        write(shown, y(i));
      end loop;
      writeline(output, shown);
    end;
  begin
    while not endfile(stimulus) loop
      readline(stimulus, step);
      read(step, level);
      rst <= level;
      hread(step, value);
      a <= value;
      hread(step, value);
      b <= value;
      sample;
      clk <= '1';
      sample;
      clk <= '0';
      wait for 10 ns;
    end loop;
    wait;
  end process;
end;
