// Code generated from the Go model by "go generate ./...". DO NOT EDIT.

// verilator lint_off UNUSEDPARAM
package pg_pkg;
  // Statuses: m_axis_tuser on a response's last beat.
  localparam logic [7:0] STATUS_OK = 8'h00;
  localparam logic [7:0] STATUS_DAMAGED = 8'h01;
  localparam logic [7:0] STATUS_FRAGMENT = 8'h02;
  localparam logic [7:0] STATUS_EXTENSION_HEADER = 8'h03;
  localparam logic [7:0] STATUS_OTHER_PROTOCOL = 8'h04;
  localparam logic [7:0] STATUS_NO_CHECKSUM = 8'h05;
  localparam logic [7:0] STATUS_UNCOMPRESSED = 8'h06;
  localparam logic [7:0] STATUS_SYN = 8'h07;
  localparam logic [7:0] STATUS_NO_ACK = 8'h08;
  localparam logic [7:0] STATUS_RESERVED_BITS = 8'h09;
  localparam logic [7:0] STATUS_URGENT_POINTER = 8'h0a;
  localparam logic [7:0] STATUS_ECN = 8'h0b;
  localparam logic [7:0] STATUS_BAD_OPTIONS = 8'h0c;
  localparam logic [7:0] STATUS_AUTHENTICATED = 8'h0d;
  localparam logic [7:0] STATUS_BAD_OPERATION = 8'h80;
  localparam logic [7:0] STATUS_BAD_REQUEST = 8'h81;
  localparam logic [7:0] STATUS_TOO_LONG = 8'h82;
  localparam logic [7:0] STATUS_BAD_SLOT = 8'h83;
  localparam logic [7:0] STATUS_NO_CONTEXT = 8'h84;
  localparam logic [7:0] STATUS_WRONG_CONTEXT = 8'h85;
  localparam logic [7:0] STATUS_MALFORMED_IP = 8'h86;
  localparam logic [7:0] STATUS_MALFORMED_TRANSPORT = 8'h87;
  localparam logic [7:0] STATUS_BAD_IP_CHECKSUM = 8'h88;
  localparam logic [7:0] STATUS_BAD_CHECKSUM = 8'h89;
  localparam logic [7:0] STATUS_TRUNCATED = 8'h8a;
  localparam logic [7:0] STATUS_OVERFLOW = 8'h8b;
  localparam logic [7:0] STATUS_TABLE_FULL = 8'h8c;
  localparam logic [7:0] STATUS_OUT_OF_WINDOW = 8'h8d;

  // Operations: s_axis_tuser[31:24] on a request's first beat.
  localparam logic [7:0] OP_SUM = 8'h00;
  localparam logic [7:0] OP_VERIFY = 8'h00;
  localparam logic [7:0] OP_FILL = 8'h01;
  localparam logic [7:0] OP_ENCODE = 8'h00;
  localparam logic [7:0] OP_DECODE = 8'h00;
  localparam logic [7:0] OP_SEGMENT = 8'h00;
  localparam logic [7:0] OP_PACKET = 8'h00;
  localparam logic [7:0] OP_OPEN = 8'h01;
  localparam logic [7:0] OP_CLOSE = 8'h02;
  localparam logic [7:0] OP_REPORT = 8'h03;

  // Flags: masks of s_axis_tuser[23:16].
  localparam logic [7:0] FLAG_MITRE = 8'h01;
  localparam logic [7:0] FLAG_STATELESS = 8'h02;
  localparam logic [7:0] FLAG_STRICT = 8'h04;
  localparam logic [7:0] FLAG_RESUME = 8'h08;
  localparam logic [7:0] FLAG_LONG = 8'h01;

  // IP protocol numbers.
  localparam logic [7:0] PROTOCOL_TCP = 8'h06;
  localparam logic [7:0] PROTOCOL_UDP = 8'h11;
  localparam logic [7:0] PROTOCOL_COMPRESSED = 8'h69;

  // TCP option kinds.
  localparam logic [7:0] KIND_EOL = 8'h00;
  localparam logic [7:0] KIND_NOP = 8'h01;
  localparam logic [7:0] KIND_TIMESTAMPS = 8'h08;
  localparam logic [7:0] KIND_MD5 = 8'h13;
  localparam logic [7:0] KIND_CAPABILITIES = 8'h14;
  localparam logic [7:0] KIND_SNACK = 8'h15;
  localparam logic [7:0] KIND_RECORD_BOUNDARY = 8'h16;
  localparam logic [7:0] KIND_AO = 8'h1d;

  // Limits: octets in a packet and in a stored packet; values in a run of SDNVs.
  localparam int MAX_PACKET = 65535;
  localparam int MAX_STORED = 9216;
  localparam int MAX_VALUES = 6553;

  // The sum, taken with protocol 6, of a segment that is right with protocol 105.
  localparam logic [15:0] SUM_IF_105 = 16'hff9c;
endpackage
// verilator lint_on UNUSEDPARAM
