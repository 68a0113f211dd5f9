-- The checksum of four octets, with no clock. Its ports count upwards, and one holds several things.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity wide_sum is
  port (
    fault  : in  natural;
    Words  : in  unsigned(4 to 39);  -- a key of four bits, a word, and an inverted word
    Answer : out unsigned(0 to 19)   -- the checksum, and four bits that nothing drives
  );
end entity;

architecture rtl of wide_sum is
  constant DROPS_CARRY : natural := 1;
  constant KEY         : unsigned(3 downto 0) := x"c";

  signal wide : unsigned(16 downto 0);
  signal sum  : unsigned(15 downto 0);
begin
  wide <= resize(Words(8 to 23), 17) + resize(not Words(24 to 39), 17);
  sum  <= wide(15 downto 0) when fault = DROPS_CARRY else wide(15 downto 0) + wide(16 downto 16);

  Answer(0 to 15) <= sum when Words(4 to 7) = KEY else x"0000";
end architecture;
