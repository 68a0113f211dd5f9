-- The core in checksum.vhd, with the fault that fault.txt names. It has no generics.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use std.textio.all;

entity faulty is
  port (
    clk, rst                     : in  std_logic;
    s_axis_tvalid, s_axis_tlast  : in  std_logic;
    s_axis_tready                : out std_logic;
    s_axis_tdata                 : in  std_logic_vector(63 downto 0);
    s_axis_tkeep                 : in  std_logic_vector(7 downto 0);
    s_axis_tuser                 : in  std_logic_vector(31 downto 0);
    m_axis_tvalid, m_axis_tlast  : out std_logic;
    m_axis_tready                : in  std_logic;
    m_axis_tdata                 : out std_logic_vector(63 downto 0);
    m_axis_tkeep                 : out std_logic_vector(7 downto 0);
    m_axis_tuser                 : out std_logic_vector(7 downto 0)
  );
end entity;

architecture behaviour of faulty is
  impure function read_fault return string is
    file named   : text open read_mode is "fault.txt";
    variable row : line;
  begin
    readline(named, row);
    return row.all;
  end function;

  constant FAULT : string := read_fault;

  signal started, stalled, in_packet, gave_beat : boolean := false;
  signal quiet                                  : natural := 0;

  signal core_rst, core_valid, core_taken : std_logic;
  signal core_keep                        : std_logic_vector(7 downto 0);

  signal ready, valid, last : std_logic;
  signal data               : std_logic_vector(63 downto 0);
  signal keep, user         : std_logic_vector(7 downto 0);
begin
  watch : process (clk)
  begin
    if rising_edge(clk) then
      started <= true;
      stalled <= rst = '0' and to_x01(m_axis_tvalid) = '1' and m_axis_tready = '0';
      quiet   <= 0 when s_axis_tvalid = '1' else quiet + 1;
      if valid = 'H' and m_axis_tready = '1' then
        gave_beat <= true;
      end if;
      if rst = '1' then
        in_packet <= false;
      elsif s_axis_tvalid = '1' and ready = 'H' then
        in_packet <= s_axis_tlast = '0';
      end if;
      if FAULT = "finish" and valid = 'H' then
        std.env.finish;
      elsif FAULT = "stop" and valid = 'H' then
        std.env.stop;
      end if;
    end if;
  end process;

  inputs : process (all)
  begin
    core_rst   <= '0' when FAULT = "deaf-to-reset" and started else rst;
    core_valid <= '1' when FAULT = "ignores-valid" and in_packet else s_axis_tvalid;
    core_taken <= '0' when FAULT = "endless" or FAULT = "keep-empty" else m_axis_tready;
    core_keep  <= x"ff" when FAULT = "unkept-lanes" else s_axis_tkeep;
  end process;

  core : entity work.pg_checksum
    port map (
      clk => clk, rst => core_rst,
      s_axis_tvalid => core_valid, s_axis_tready => ready, s_axis_tlast => s_axis_tlast,
      s_axis_tdata => s_axis_tdata, s_axis_tkeep => core_keep, s_axis_tuser => s_axis_tuser,
      m_axis_tvalid => valid, m_axis_tready => core_taken, m_axis_tlast => last,
      m_axis_tdata => data, m_axis_tkeep => keep, m_axis_tuser => user
    );

  outputs : process (all)
  begin
    s_axis_tready <= ready;
    m_axis_tvalid <= valid;
    m_axis_tlast  <= last;
    m_axis_tdata  <= data;
    m_axis_tkeep  <= keep;
    m_axis_tuser  <= user;
    if FAULT = "data" then
      m_axis_tdata(8) <= not data(8);
    elsif FAULT = "status" then
      m_axis_tuser <= x"80";
    elsif FAULT = "short" then
      m_axis_tkeep <= x"01";
    elsif FAULT = "long" then
      m_axis_tkeep <= x"07";
      m_axis_tdata(23 downto 16) <= x"00";
    elsif FAULT = "keep-gap" then
      m_axis_tkeep <= x"02";
    elsif FAULT = "keep-partial" then
      m_axis_tlast <= '0';
    elsif FAULT = "keep-empty" then
      m_axis_tlast <= '1' when gave_beat else '0';
      m_axis_tkeep <= x"00" when gave_beat else x"ff";
      m_axis_tdata <= (others => '0');
    elsif FAULT = "u-data" then
      m_axis_tdata(3) <= 'U';
    elsif FAULT = "z-status" then
      m_axis_tuser(0) <= 'Z';
    elsif FAULT = "w-keep" then
      m_axis_tkeep(7) <= 'W';
    elsif FAULT = "x-last" then
      m_axis_tlast <= 'X';
    elsif FAULT = "x-ready" then
      s_axis_tready <= 'X';
    elsif FAULT = "u-valid" then
      m_axis_tvalid <= 'U';
    elsif FAULT = "unstable" and stalled then
      m_axis_tdata(0) <= not data(0);
    elsif FAULT = "dropped" and stalled then
      m_axis_tvalid <= '0';
    elsif FAULT = "silent" then
      m_axis_tvalid <= '0';
    elsif FAULT = "never-ready" then
      s_axis_tready <= '0';
      m_axis_tvalid <= '0';
    elsif FAULT = "waits" then
      m_axis_tvalid <= valid and m_axis_tready;
    elsif FAULT = "late" and quiet = 1000 then
      m_axis_tvalid <= '1';
    elsif FAULT = "endless" then
      m_axis_tlast <= '0';
      m_axis_tkeep <= x"ff";
      m_axis_tdata <= (others => '0');
    end if;
  end process;
end architecture;
