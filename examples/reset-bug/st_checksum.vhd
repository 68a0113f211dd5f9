-- An Internet checksum core with a planted bug, which examples/README.md finds.
-- It takes a beat of an Avalon-ST stream every clock, with the first octet in the highest
-- lane. `done` is high for one clock after a packet's end.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity st_checksum is
  generic (
    EMPTY_BITS : positive := 2  -- a beat has 2 ** EMPTY_BITS octets
  );
  port (
    clk   : in std_logic;
    reset : in std_logic;

    in_valid         : in std_logic;
    in_startofpacket : in std_logic;
    in_endofpacket   : in std_logic;
    in_data          : in std_logic_vector(8 * 2 ** EMPTY_BITS - 1 downto 0);
    in_empty         : in std_logic_vector(EMPTY_BITS - 1 downto 0);

    done     : out std_logic;
    checksum : out std_logic_vector(15 downto 0)
  );
end entity;

architecture rtl of st_checksum is
  constant LANES : positive := 2 ** EMPTY_BITS;

  subtype word is unsigned(15 downto 0);

  -- One's-complement addition: the carry out goes back in (RFC 1071).
  function add(a, b : word) return word is
    variable wide : unsigned(16 downto 0);
  begin
    wide := resize(a, 17) + resize(b, 17);
    return wide(15 downto 0) + wide(16 downto 16);
  end function;

  function add_beat(start : word; beat : std_logic_vector) return word is
    variable total : word := start;
  begin
    for i in 0 to LANES / 2 - 1 loop
      total := add(total, unsigned(beat(16 * i + 15 downto 16 * i)));
    end loop;
    return total;
  end function;

  signal in_packet : std_logic;
  signal taken     : std_logic;  -- a beat outside a packet is ignored
  signal ending    : std_logic;
  signal octets    : std_logic_vector(in_data'range);  -- with the empty lanes zero
  signal sum       : word := (others => '0');
  signal next_sum  : word;
begin
  taken    <= in_valid and (in_startofpacket or in_packet);
  ending   <= taken and in_endofpacket;
  next_sum <= add_beat(sum, octets);

  mask : for lane in 0 to LANES - 1 generate
    octets(8 * lane + 7 downto 8 * lane) <=
      x"00" when in_endofpacket = '1' and lane < unsigned(in_empty) else
      in_data(8 * lane + 7 downto 8 * lane);
  end generate;

  accumulate : process (clk)
  begin
    if rising_edge(clk) then
      if ending = '1' then
        sum <= (others => '0');
      elsif taken = '1' then
        sum <= next_sum;
      end if;
    end if;
  end process;

  answer : process (clk)
  begin
    if rising_edge(clk) then
      done     <= ending;
      checksum <= std_logic_vector(not next_sum);
      if taken = '1' then
        in_packet <= not in_endofpacket;
      end if;
      if reset = '1' then
        in_packet <= '0';
        done      <= '0';
      end if;
    end if;
  end process;
end architecture;
