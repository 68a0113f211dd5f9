-- Gives each beat of a request back in the same clock.
library ieee;
use ieee.std_logic_1164.all;

entity echo is
  generic (DATA_W : positive);
  port (
    clk, rst                     : in  std_logic;
    s_axis_tvalid, s_axis_tlast  : in  std_logic;
    s_axis_tready                : out std_logic;
    s_axis_tdata                 : in  std_logic_vector(DATA_W - 1 downto 0);
    s_axis_tkeep                 : in  std_logic_vector(DATA_W / 8 - 1 downto 0);
    s_axis_tuser                 : in  std_logic_vector(31 downto 0);
    m_axis_tvalid, m_axis_tlast  : out std_logic;
    m_axis_tready                : in  std_logic;
    m_axis_tdata                 : out std_logic_vector(DATA_W - 1 downto 0);
    m_axis_tkeep                 : out std_logic_vector(DATA_W / 8 - 1 downto 0);
    m_axis_tuser                 : out std_logic_vector(7 downto 0)
  );
end entity;

architecture wires of echo is
begin
  s_axis_tready <= m_axis_tready;
  m_axis_tvalid <= s_axis_tvalid;
  m_axis_tlast  <= s_axis_tlast;
  m_axis_tdata  <= s_axis_tdata;
  m_axis_tkeep  <= s_axis_tkeep;
  m_axis_tuser  <= x"00";
end architecture;
