-- Reads the vector file. Each line is parsed in place, because textio's own read
-- copies the rest of the line each time, and a line may have 262,000 characters.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use std.textio.all;

package pg_bench_file is
  constant MAX_PACKET : natural := 65535;

  subtype octet_t is natural range 0 to 255;
  type octets_t is array (natural range <>) of octet_t;
  type octets_ptr is access octets_t;

  -- Whoever reads a vector deallocates its request, response and name.
  type vector_t is record
    number          : natural;  -- from 1
    reset_first     : boolean;
    user            : std_logic_vector(31 downto 0);
    status          : octet_t;
    request_length  : natural;
    request         : octets_ptr;
    response_length : natural;
    response        : octets_ptr;
    name            : line;
  end record;

  type reader_t is record
    current     : line;
    column      : natural;  -- of the next character in current
    last_column : natural;
    line_number : natural;
    count       : natural;  -- of the vectors so far
    hash        : natural;  -- of the lines before current
    problem     : line;     -- the first thing wrong with the file, or null
  end record;

  -- Starts on a file that has just been opened.
  procedure read_header(
    file suite      : text;
    reader          : inout reader_t;
    block_name      : string;
    wanted_contexts : natural;
    wanted_ranges   : natural);

  -- Finds nothing at the end line, which it checks, or once there is a problem.
  procedure read_vector(
    file suite : text;
    reader     : inout reader_t;
    vector     : inout vector_t;
    found      : out boolean);
end package;

package body pg_bench_file is
  constant MAGIC   : string := "perigee-text";
  constant VERSION : string := "1";
  constant BOM     : string := character'val(16#ef#) & character'val(16#bb#) & character'val(16#bf#);

  -- The largest prime that keeps hash * 256 + 255 inside a 32-bit integer.
  constant HASH_MODULUS : natural := 8388593;

  constant NOT_A_DIGIT : natural := 16;
  constant CUT_SHORT   : string  := "the file is cut short";

  function digit_value(c : character) return natural is
  begin
    case c is
      when '0' to '9' => return character'pos(c) - character'pos('0');
      when 'a' to 'f' => return character'pos(c) - character'pos('a') + 10;
      when others     => return NOT_A_DIGIT;
    end case;
  end function;

  procedure refuse(reader : inout reader_t; why : string) is
  begin
    if reader.problem = null then
      reader.problem := new string'("line " & to_string(reader.line_number) & ": " & why);
    end if;
  end procedure;

  -- ---- Fields. After a problem they give values that mean nothing.

  -- Steps over those characters if they come next.
  procedure take(reader : inout reader_t; wanted : string; taken : out boolean) is
    constant LAST : integer := reader.column + wanted'length - 1;
  begin
    taken := false;
    if LAST <= reader.last_column and reader.current(reader.column to LAST) = wanted then
      reader.column := LAST + 1;
      taken         := true;
    end if;
  end procedure;

  procedure require(reader : inout reader_t; wanted, why : string) is
    variable taken : boolean;
  begin
    take(reader, wanted, taken);
    if not taken then
      refuse(reader, why);
    end if;
  end procedure;

  -- A word ends at a space, which is stepped over, or with the line.
  procedure require_word(reader : inout reader_t; wanted, why : string) is
  begin
    require(reader, wanted, why);
    if reader.column <= reader.last_column then
      require(reader, " ", why);
    end if;
  end procedure;

  procedure read_digit(reader : inout reader_t; base : natural; field : string; digit : out natural) is
    variable value : natural := NOT_A_DIGIT;
  begin
    if reader.column <= reader.last_column then
      value := digit_value(reader.current(reader.column));
    end if;
    if value >= base then
      refuse(reader, "a digit of " & field & " is bad or missing");
      value := 0;
    end if;
    reader.column := reader.column + 1;
    digit         := value;
  end procedure;

  -- Reads hex, and the space after it. An empty packet has neither.
  procedure read_octets(reader : inout reader_t; field : string; octets : out octets_t) is
    variable high, low : natural;
  begin
    for i in octets'range loop
      read_digit(reader, 16, field, high);
      read_digit(reader, 16, field, low);
      octets(i) := 16 * high + low;
    end loop;
    if octets'length > 0 then
      require(reader, " ", "no space follows " & field);
    end if;
  end procedure;

  -- Reads a decimal number, and the space after it.
  procedure read_number(reader : inout reader_t; field : string; most : natural; number : out natural) is
    variable value : natural := 0;
    variable digit : natural;
    variable done  : boolean := false;
  begin
    number := 0;
    while not done loop
      read_digit(reader, 10, field, digit);
      value := 10 * value + digit;
      if value > most then
        refuse(reader, field & " is over " & to_string(most));
      end if;
      if reader.problem /= null then
        return;
      end if;
      take(reader, " ", done);
    end loop;
    number := value;
  end procedure;

  procedure read_name(reader : inout reader_t; name : out line) is
  begin
    require(reader, """", "the name is not in quotes");
    if reader.column > reader.last_column or reader.current(reader.last_column) /= '"' then
      refuse(reader, "the name is not in quotes");
    else
      name := new string'(reader.current(reader.column to reader.last_column - 1));
    end if;
  end procedure;

  -- ---- Lines.

  procedure load_line(file suite : text; reader : inout reader_t) is
  begin
    reader.line_number := reader.line_number + 1;
    deallocate(reader.current);
    if endfile(suite) then
      refuse(reader, CUT_SHORT);
      reader.current := new string'("");
    else
      readline(suite, reader.current);
    end if;
    reader.column      := reader.current'low;
    reader.last_column := reader.current'high;
    -- Only some simulators drop the CR of a CRLF.
    if reader.current'length > 0 and reader.current(reader.last_column) = CR then
      reader.last_column := reader.last_column - 1;
    end if;
  end procedure;

  -- Hashes the rest of a line that is not the end line, and so cannot be the file's last.
  procedure hash_line(file suite : text; reader : inout reader_t) is
  begin
    if endfile(suite) then
      refuse(reader, CUT_SHORT);
    end if;
    for i in reader.column to reader.last_column loop
      reader.hash := (reader.hash * 256 + character'pos(reader.current(i))) mod HASH_MODULUS;
    end loop;
    reader.hash := (reader.hash * 256 + character'pos(LF)) mod HASH_MODULUS;
  end procedure;

  procedure skip_comments(file suite : text; reader : inout reader_t) is
  begin
    loop
      load_line(suite, reader);
      exit when reader.column > reader.last_column or reader.current(reader.column) /= '#';
      hash_line(suite, reader);
    end loop;
  end procedure;

  procedure check_end(file suite : text; reader : inout reader_t) is
    constant DAMAGED : string := " is wrong, so the file is damaged or was edited";
  begin
    require_word(reader, to_string(reader.count), "the count of vectors" & DAMAGED);
    require_word(reader, to_string(reader.hash), "the hash" & DAMAGED);
    if reader.count = 0 then
      refuse(reader, "the suite has no vectors");
    end if;
    while reader.column > reader.last_column and not endfile(suite) loop
      load_line(suite, reader);
    end loop;
    if reader.column <= reader.last_column then
      refuse(reader, "text follows the end");
    end if;
  end procedure;

  procedure read_fields(reader : inout reader_t; vector : inout vector_t) is
    variable reset_flag : natural;
    variable user       : octets_t(0 to 3);
    variable status     : octets_t(0 to 0);
  begin
    read_number(reader, "the reset flag", 1, reset_flag);
    read_octets(reader, "tuser", user);
    read_octets(reader, "the status", status);
    read_number(reader, "the request's length", MAX_PACKET, vector.request_length);
    vector.request := new octets_t(0 to vector.request_length - 1);
    read_octets(reader, "the request", vector.request.all);
    read_number(reader, "the response's length", MAX_PACKET, vector.response_length);
    vector.response := new octets_t(0 to vector.response_length - 1);
    read_octets(reader, "the response", vector.response.all);
    read_name(reader, vector.name);

    vector.reset_first := reset_flag = 1;
    vector.status      := status(0);
    for i in user'range loop
      vector.user(31 - 8 * i downto 24 - 8 * i) := std_logic_vector(to_unsigned(user(i), 8));
    end loop;
  end procedure;

  procedure read_header(
    file suite      : text;
    reader          : inout reader_t;
    block_name      : string;
    wanted_contexts : natural;
    wanted_ranges   : natural) is
    variable has_bom      : boolean;
    variable first_column : natural;
  begin
    reader.line_number := 0;
    reader.count       := 0;
    reader.hash        := 0;
    load_line(suite, reader);
    take(reader, BOM, has_bom);
    first_column := reader.column;
    require(reader, MAGIC, "not a file from perigee vectors export --format vhdl");
    reader.column := first_column;
    hash_line(suite, reader);
    require_word(reader, MAGIC & " " & VERSION, "this bench reads only version " & VERSION);
    require_word(reader, block_name, "the suite is for another block than this bench");
    require_word(reader, to_string(wanted_contexts), "the suite is for other CONTEXTS than this bench");
    require_word(reader, to_string(wanted_ranges), "the suite is for other RANGES than this bench");
  end procedure;

  procedure read_vector(
    file suite : text;
    reader     : inout reader_t;
    vector     : inout vector_t;
    found      : out boolean) is
    variable is_end : boolean;
  begin
    found := false;
    skip_comments(suite, reader);
    take(reader, "end ", is_end);
    if is_end then
      check_end(suite, reader);
      return;
    end if;
    hash_line(suite, reader);
    read_fields(reader, vector);
    reader.count  := reader.count + 1;
    vector.number := reader.count;
    found         := reader.problem = null;
  end procedure;
end package body;
