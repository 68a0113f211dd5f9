// The places of pg_ltp_grammar: the fields of an LTP segment (RFC 5326 3), and two pauses.
package pg_ltp_pkg;
  localparam int CONTROL = 0;
  localparam int ENGINE = 1;
  localparam int SESSION = 2;
  localparam int COUNTS = 3;
  localparam int ROUTE = 4;
  localparam int TAG = 5;
  localparam int SIZE = 6;
  localparam int MEASURE = 7;
  localparam int DATA = 8;
  localparam int CLIENT = 9;
  localparam int OFFSET = 10;
  localparam int LENGTH = 11;
  localparam int CHECKPOINT = 12;
  localparam int ANSWERS_REPORT = 13;
  localparam int REPORT = 14;
  localparam int ANSWERS_CHECKPOINT = 15;
  localparam int UPPER = 16;
  localparam int LOWER = 17;
  localparam int CLAIMS = 18;
  localparam int CLAIM_OFFSET = 19;
  localparam int CLAIM_LENGTH = 20;
  localparam int ACKNOWLEDGED = 21;
  localparam int REASON = 22;
  localparam int FIELDS = 23;
endpackage
