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
  localparam logic [7:0] STATUS_NOTHING_RECEIVED = 8'h0e;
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
  localparam logic [7:0] STATUS_BAD_VERSION = 8'h8e;
  localparam logic [7:0] STATUS_BAD_TYPE = 8'h8f;
  localparam logic [7:0] STATUS_BAD_OFFSET = 8'h90;
  localparam logic [7:0] STATUS_ZERO_CHECKPOINT = 8'h91;
  localparam logic [7:0] STATUS_ZERO_REPORT = 8'h92;
  localparam logic [7:0] STATUS_BAD_BOUNDS = 8'h93;
  localparam logic [7:0] STATUS_NO_CLAIMS = 8'h94;
  localparam logic [7:0] STATUS_CLAIM_ORDER = 8'h95;
  localparam logic [7:0] STATUS_EMPTY_CLAIM = 8'h96;
  localparam logic [7:0] STATUS_CLAIM_BOUNDS = 8'h97;
  localparam logic [7:0] STATUS_BAD_HEADER = 8'h98;
  localparam logic [7:0] STATUS_BAD_GUARANTEED_HEADER = 8'h99;
  localparam logic [7:0] STATUS_EXPIRED = 8'h9a;

  // Operations: s_axis_tuser[31:24] on a request's first beat.
  localparam logic [7:0] OP_SUM = 8'h00;
  localparam logic [7:0] OP_VERIFY = 8'h00;
  localparam logic [7:0] OP_FILL = 8'h01;
  localparam logic [7:0] OP_ENCODE = 8'h00;
  localparam logic [7:0] OP_DECODE = 8'h00;
  localparam logic [7:0] OP_SEGMENT = 8'h00;
  localparam logic [7:0] OP_OPEN = 8'h01;
  localparam logic [7:0] OP_CLOSE = 8'h02;
  localparam logic [7:0] OP_REPORT = 8'h03;
  localparam logic [7:0] OP_PACKET = 8'h00;
  localparam logic [7:0] OP_PARSE = 8'h00;
  localparam logic [7:0] OP_BUILD = 8'h00;
  localparam logic [7:0] OP_FRAME = 8'h00;
  localparam logic [7:0] OP_CHECK = 8'h00;
  localparam logic [7:0] OP_FORWARD = 8'h01;
  localparam logic [7:0] OP_CRC = 8'h00;

  // Flags: masks of s_axis_tuser[23:16].
  localparam logic [7:0] FLAG_MITRE = 8'h01;
  localparam logic [7:0] FLAG_LONG = 8'h01;
  localparam logic [7:0] FLAG_STATELESS = 8'h02;
  localparam logic [7:0] FLAG_RESUME = 8'h08;
  localparam logic [7:0] FLAG_STRICT = 8'h04;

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
  localparam logic [7:0] KIND_CORRUPTION = 8'h17;
  localparam logic [7:0] KIND_AO = 8'h1d;

  // Binding spaces of extended capabilities.
  localparam logic [7:0] SPACE_IPEP = 8'h64;

  // Types of I-PEP option.
  localparam logic [3:0] TYPE_SESSION = 4'h1;
  localparam logic [3:0] TYPE_OPTION_DATA = 4'h5;
  localparam logic [3:0] TYPE_VENDOR = 4'h8;
  localparam logic [3:0] TYPE_TARGET = 4'ha;
  localparam logic [3:0] TYPE_EXTENSION = 4'hf;

  // Masks of the first octet of a record of options.
  localparam logic [7:0] PRESENT_CAPABILITIES = 8'h80;
  localparam logic [7:0] PRESENT_RECORD_BOUNDARY = 8'h40;
  localparam logic [7:0] PRESENT_CORRUPTION = 8'h20;
  localparam logic [7:0] PRESENT_SESSION = 8'h10;
  localparam logic [7:0] PRESENT_TARGET = 8'h08;
  localparam logic [7:0] PRESENT_OPTION_DATA = 8'h04;

  // Limits: octets in a packet and in a stored packet; values in a run of SDNVs.
  localparam int MAX_PACKET = 65535;
  localparam int MAX_STORED = 9216;
  localparam int MAX_VALUES = 6553;

  // The sum, taken with protocol 6, of a segment that is right with protocol 105.
  localparam logic [15:0] SUM_IF_105 = 16'hff9c;

  // Octets in the packets of checksum, and where their fields are.
  localparam int CHECKSUM_SUM_RESPONSE_LEN = 2;
  localparam int CHECKSUM_SUM_RESPONSE_CHECKSUM_AT = 0;
  localparam int CHECKSUM_SUM_RESPONSE_CHECKSUM_LEN = 2;

  // Octets in the packets of ip-checksum, and where their fields are.
  localparam int IP_CHECKSUM_VERIFY_RESPONSE_LEN = 0;

  // Octets in the packets of snack, and where their fields are.
  localparam int SNACK_SEGMENT_REQUEST_LEN = 8;
  localparam int SNACK_SEGMENT_REQUEST_START_AT = 0;
  localparam int SNACK_SEGMENT_REQUEST_START_LEN = 4;
  localparam int SNACK_SEGMENT_REQUEST_END_AT = 4;
  localparam int SNACK_SEGMENT_REQUEST_END_LEN = 4;
  localparam int SNACK_SEGMENT_RESPONSE_LEN = 4;
  localparam int SNACK_SEGMENT_RESPONSE_ACK_AT = 0;
  localparam int SNACK_SEGMENT_RESPONSE_ACK_LEN = 4;
  localparam int SNACK_OPEN_REQUEST_LEN = 6;
  localparam int SNACK_OPEN_REQUEST_NEXT_AT = 0;
  localparam int SNACK_OPEN_REQUEST_NEXT_LEN = 4;
  localparam int SNACK_OPEN_REQUEST_UNIT_AT = 4;
  localparam int SNACK_OPEN_REQUEST_UNIT_LEN = 2;
  localparam int SNACK_OPEN_RESPONSE_LEN = 0;
  localparam int SNACK_CLOSE_REQUEST_LEN = 0;
  localparam int SNACK_CLOSE_RESPONSE_LEN = 0;
  localparam int SNACK_REPORT_REQUEST_LEN = 1;
  localparam int SNACK_REPORT_REQUEST_SPACE_AT = 0;
  localparam int SNACK_REPORT_REQUEST_SPACE_LEN = 1;
  localparam int SNACK_REPORT_RESPONSE_ACK_AT = 0;
  localparam int SNACK_REPORT_RESPONSE_ACK_LEN = 4;

  // Octets in the packets of compress, and where their fields are.
  localparam int COMPRESS_OPEN_REQUEST_LEN = 15;
  localparam int COMPRESS_OPEN_REQUEST_SOURCE_PORT_AT = 0;
  localparam int COMPRESS_OPEN_REQUEST_SOURCE_PORT_LEN = 2;
  localparam int COMPRESS_OPEN_REQUEST_DESTINATION_PORT_AT = 2;
  localparam int COMPRESS_OPEN_REQUEST_DESTINATION_PORT_LEN = 2;
  localparam int COMPRESS_OPEN_REQUEST_SEQ_AT = 4;
  localparam int COMPRESS_OPEN_REQUEST_SEQ_LEN = 4;
  localparam int COMPRESS_OPEN_REQUEST_ACK_AT = 8;
  localparam int COMPRESS_OPEN_REQUEST_ACK_LEN = 4;
  localparam int COMPRESS_OPEN_REQUEST_WINDOW_AT = 12;
  localparam int COMPRESS_OPEN_REQUEST_WINDOW_LEN = 2;
  localparam int COMPRESS_OPEN_REQUEST_ID_AT = 14;
  localparam int COMPRESS_OPEN_REQUEST_ID_LEN = 1;
  localparam int COMPRESS_OPEN_RESPONSE_LEN = 0;
  localparam int COMPRESS_CLOSE_REQUEST_LEN = 0;
  localparam int COMPRESS_CLOSE_RESPONSE_LEN = 0;

  // Octets in the packets of decompress, and where their fields are.
  localparam int DECOMPRESS_OPEN_REQUEST_LEN = 15;
  localparam int DECOMPRESS_OPEN_REQUEST_SOURCE_PORT_AT = 0;
  localparam int DECOMPRESS_OPEN_REQUEST_SOURCE_PORT_LEN = 2;
  localparam int DECOMPRESS_OPEN_REQUEST_DESTINATION_PORT_AT = 2;
  localparam int DECOMPRESS_OPEN_REQUEST_DESTINATION_PORT_LEN = 2;
  localparam int DECOMPRESS_OPEN_REQUEST_SEQ_AT = 4;
  localparam int DECOMPRESS_OPEN_REQUEST_SEQ_LEN = 4;
  localparam int DECOMPRESS_OPEN_REQUEST_ACK_AT = 8;
  localparam int DECOMPRESS_OPEN_REQUEST_ACK_LEN = 4;
  localparam int DECOMPRESS_OPEN_REQUEST_WINDOW_AT = 12;
  localparam int DECOMPRESS_OPEN_REQUEST_WINDOW_LEN = 2;
  localparam int DECOMPRESS_OPEN_REQUEST_ID_AT = 14;
  localparam int DECOMPRESS_OPEN_REQUEST_ID_LEN = 1;
  localparam int DECOMPRESS_OPEN_RESPONSE_LEN = 0;
  localparam int DECOMPRESS_CLOSE_REQUEST_LEN = 0;
  localparam int DECOMPRESS_CLOSE_RESPONSE_LEN = 0;

  // Octets in the packets of ltp-report, and where their fields are.
  localparam int LTP_REPORT_SEGMENT_REQUEST_LEN = 16;
  localparam int LTP_REPORT_SEGMENT_REQUEST_START_AT = 0;
  localparam int LTP_REPORT_SEGMENT_REQUEST_START_LEN = 8;
  localparam int LTP_REPORT_SEGMENT_REQUEST_END_AT = 8;
  localparam int LTP_REPORT_SEGMENT_REQUEST_END_LEN = 8;
  localparam int LTP_REPORT_SEGMENT_RESPONSE_LEN = 8;
  localparam int LTP_REPORT_SEGMENT_RESPONSE_PREFIX_AT = 0;
  localparam int LTP_REPORT_SEGMENT_RESPONSE_PREFIX_LEN = 8;
  localparam int LTP_REPORT_OPEN_REQUEST_LEN = 0;
  localparam int LTP_REPORT_OPEN_RESPONSE_LEN = 0;
  localparam int LTP_REPORT_CLOSE_REQUEST_LEN = 0;
  localparam int LTP_REPORT_CLOSE_RESPONSE_LEN = 0;
  localparam int LTP_REPORT_REPORT_REQUEST_LEN = 56;
  localparam int LTP_REPORT_REPORT_REQUEST_ENGINE_AT = 0;
  localparam int LTP_REPORT_REPORT_REQUEST_ENGINE_LEN = 8;
  localparam int LTP_REPORT_REPORT_REQUEST_SESSION_AT = 8;
  localparam int LTP_REPORT_REPORT_REQUEST_SESSION_LEN = 8;
  localparam int LTP_REPORT_REPORT_REQUEST_REPORT_AT = 16;
  localparam int LTP_REPORT_REPORT_REQUEST_REPORT_LEN = 8;
  localparam int LTP_REPORT_REPORT_REQUEST_CHECKPOINT_AT = 24;
  localparam int LTP_REPORT_REPORT_REQUEST_CHECKPOINT_LEN = 8;
  localparam int LTP_REPORT_REPORT_REQUEST_UPPER_AT = 32;
  localparam int LTP_REPORT_REPORT_REQUEST_UPPER_LEN = 8;
  localparam int LTP_REPORT_REPORT_REQUEST_LOWER_AT = 40;
  localparam int LTP_REPORT_REPORT_REQUEST_LOWER_LEN = 8;
  localparam int LTP_REPORT_REPORT_REQUEST_MTU_AT = 48;
  localparam int LTP_REPORT_REPORT_REQUEST_MTU_LEN = 8;
  localparam int LTP_REPORT_REPORT_RESPONSE_UPPER_AT = 0;
  localparam int LTP_REPORT_REPORT_RESPONSE_UPPER_LEN = 8;

  // Octets in the packets of tcons-check, and where their fields are.
  localparam int TCONS_CHECK_CHECK_RESPONSE_LEN = 0;

  // Octets in the packets of scps-options, and where their fields are.
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_LEN = 32;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_PRESENT_AT = 0;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_PRESENT_LEN = 1;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_CAPABILITIES_AT = 1;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_CAPABILITIES_LEN = 1;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_ID_AT = 2;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_ID_LEN = 1;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_SNACKS_AT = 3;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_SNACKS_LEN = 1;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_HOLE_OFFSET_AT = 4;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_HOLE_OFFSET_LEN = 2;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_HOLE_SIZE_AT = 6;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_HOLE_SIZE_LEN = 2;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_VECTOR_LENGTH_AT = 8;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_VECTOR_LENGTH_LEN = 1;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_SERVICE_TAG_AT = 9;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_SERVICE_TAG_LEN = 1;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_SESSION_AT = 10;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_SESSION_LEN = 2;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_OPTION_DATA_AT = 12;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_OPTION_DATA_LEN = 2;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_TARGET_PORT_AT = 14;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_TARGET_PORT_LEN = 2;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_TARGET_ADDRESS_AT = 16;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_TARGET_ADDRESS_LEN = 4;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_VENDORS_AT = 20;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_VENDORS_LEN = 1;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_OTHERS_AT = 21;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_OTHERS_LEN = 1;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_VENDOR_AT = 22;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_VENDOR_LEN = 2;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_OTHER_SPACE_AT = 24;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_OTHER_SPACE_LEN = 2;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_OTHER_TYPE_AT = 26;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_OTHER_TYPE_LEN = 2;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_PADDING_AT = 28;
  localparam int SCPS_OPTIONS_PARSE_RESPONSE_PADDING_LEN = 4;

  // Octets in the packets of crc16, and where their fields are.
  localparam int CRC16_CRC_RESPONSE_LEN = 2;
  localparam int CRC16_CRC_RESPONSE_CRC_AT = 0;
  localparam int CRC16_CRC_RESPONSE_CRC_LEN = 2;

  // Each block's number on the card.
  localparam int BLOCK_CHECKSUM = 0;
  localparam int BLOCK_IP_CHECKSUM = 1;
  localparam int BLOCK_SDNV_ENCODE = 2;
  localparam int BLOCK_SDNV_DECODE = 3;
  localparam int BLOCK_SNACK = 4;
  localparam int BLOCK_COMPRESS = 5;
  localparam int BLOCK_DECOMPRESS = 6;
  localparam int BLOCK_LTP_PARSE = 7;
  localparam int BLOCK_LTP_BUILD = 8;
  localparam int BLOCK_LTP_REPORT = 9;
  localparam int BLOCK_TCONS_FRAME = 10;
  localparam int BLOCK_TCONS_CHECK = 11;
  localparam int BLOCK_SCPS_OPTIONS = 12;
  localparam int BLOCK_CRC16 = 13;
  localparam int BLOCK_COUNT = 14;

  // The card's registers.
  localparam logic [11:0] REG_IDENTITY = 12'h000;
  localparam logic [11:0] REG_VERSION = 12'h004;
  localparam logic [11:0] REG_BLOCKS = 12'h008;
  localparam logic [11:0] REG_CONTEXTS = 12'h00c;
  localparam logic [11:0] REG_RANGES = 12'h010;
  localparam logic [11:0] REG_MAX_PACKET = 12'h014;
  localparam logic [11:0] REG_MAX_STORED = 12'h018;
  localparam logic [11:0] REG_RESET = 12'h020;
  localparam logic [11:0] REG_TOKEN = 12'h024;
  localparam logic [11:0] REG_CLOCKS = 12'h100;
  localparam logic [11:0] REG_REQUESTS = 12'h104;
  localparam logic [11:0] REG_ERRORS = 12'h108;
  localparam logic [11:0] REG_REQUEST_BEATS = 12'h10c;
  localparam logic [11:0] REG_RESPONSE_BEATS = 12'h110;
  localparam logic [11:0] REG_HEADERS_SENT = 12'h114;
  localparam logic [11:0] REG_HEADERS_RECEIVED = 12'h118;
  localparam logic [11:0] REG_HEADERS_FAILED = 12'h11c;
  localparam logic [11:0] REG_BAD_FRAMES = 12'h180;
  localparam logic [11:0] REG_REWINDS = 12'h184;
  localparam logic [11:0] REG_SUBMISSION_BASE = 12'h200;
  localparam logic [11:0] REG_COMPLETION_BASE = 12'h208;
  localparam logic [11:0] REG_PROGRESS_BASE = 12'h210;
  localparam logic [11:0] REG_RING_BITS = 12'h218;
  localparam logic [11:0] REG_CONTROL = 12'h21c;
  localparam logic [11:0] REG_SUBMISSION_TAIL = 12'h220;
  localparam logic [11:0] REG_SUBMISSION_HEAD = 12'h224;
  localparam logic [11:0] REG_COMPLETION_TAIL = 12'h228;
  localparam logic [11:0] REG_COMPLETION_HEAD = 12'h22c;
  localparam logic [11:0] REG_FAULT = 12'h230;

  // What they hold.
  localparam logic [31:0] CARD_IDENTITY = 32'h50474545;
  localparam logic [31:0] CARD_VERSION = 32'h00010001;
  localparam logic [31:0] CONTROL_RUN = 32'h00000001;
  localparam logic [31:0] CONTROL_INTERRUPT = 32'h00000002;
  localparam logic [31:0] CONTROL_CHECK = 32'h00000004;
  localparam logic [31:0] FAULT_READ = 32'h00000001;
  localparam logic [31:0] FAULT_WRITE = 32'h00000002;
  localparam logic [31:0] FAULT_DOORBELL = 32'h00000004;
  localparam logic [31:0] MIN_RING_BITS = 32'h0000000c;
  localparam logic [31:0] MAX_RING_BITS = 32'h00000018;

  // Octets in a fragment and in a serial frame's header; fragments in a window.
  localparam int MAX_FRAGMENT = 512;
  localparam int FRAME_HEADER_LEN = 16;
  localparam int FRAME_WINDOW = 32;

  // Fields of a serial frame.
  localparam logic [7:0] FRAME_VERSION = 8'h01;
  localparam logic [7:0] FRAME_DATA = 8'h01;
  localparam logic [7:0] FRAME_LAST = 8'h02;
  localparam logic [7:0] FRAME_HELLO = 8'h04;
  localparam logic [7:0] FRAME_REWIND = 8'h08;
  localparam logic [7:0] REGISTER_BLOCK = 8'hff;
endpackage
// verilator lint_on UNUSEDPARAM
