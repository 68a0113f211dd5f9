-- What the designs in same/ share. Each shows its results on the probes of one port.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

package probes is
  subtype word is std_logic_vector(63 downto 0);
  subtype probe is std_logic_vector(79 downto 0);
  type probe_array is array (0 to 39) of probe;
  function show(v : std_logic_vector) return probe;
  function show(v : unsigned) return probe;
  function show(v : signed) return probe;
  function show(v : std_logic) return probe;
  function show(v : boolean) return probe;
  function show(v : integer) return probe;
end;

package body probes is
  function show(v : std_logic_vector) return probe is
    variable padded : probe := (others => '0');
  begin
    padded(v'length - 1 downto 0) := v;
    return padded;
  end;
  function show(v : unsigned) return probe is begin return show(std_logic_vector(v)); end;
  function show(v : signed) return probe is begin return show(std_logic_vector(v)); end;
  function show(v : std_logic) return probe is begin return show(std_logic_vector'(0 => v)); end;
  function show(v : integer) return probe is begin return show(to_signed(v, 32)); end;
  function show(v : boolean) return probe is
  begin
    if v then return show(std_logic'('1')); end if;
    return show(std_logic'('0'));
  end;
end;
