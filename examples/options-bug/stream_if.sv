// A stream of packets. The first octet is in the lowest lane.
interface stream_if #(
    parameter int DATA_W = 8
);
  logic valid;
  logic ready;
  logic last;
  logic [DATA_W-1:0] data;

  modport sink(input valid, last, data, output ready);
  modport source(output valid, last, data, input ready);
endinterface
