// Perigee's model as a predictor for a SystemVerilog or UVM bench. Link with
// libperigee.so, which "make dpi" builds.
package perigee_dpi;
  // Each returns -1 on failure, and perigee_error then gives the cause.
  import "DPI-C" function int perigee_open(input string block, input int contexts, input int ranges);
  import "DPI-C" function int perigee_put(input int handle, input byte unsigned octet);
  import "DPI-C" function int perigee_predict(input int handle, input int unsigned tuser);
  import "DPI-C" function int perigee_length(input int handle);
  import "DPI-C" function int perigee_get(input int handle, input int index);
  import "DPI-C" function int perigee_reset(input int handle);
  import "DPI-C" function int perigee_close(input int handle);
  import "DPI-C" function string perigee_error();

  typedef byte unsigned perigee_octets[$];

  // One block with its state. Misuse is fatal, so that it cannot pass for an answer.
  class perigee_predictor;
    local int handle;

    function new(string block, int contexts = 256, int ranges = 16);
      handle = perigee_open(block, contexts, ranges);
      check(handle);
    endfunction

    // With an error status the response is empty, and the RTL's octets mean nothing.
    function void predict(input bit [31:0] tuser, input perigee_octets request,
                          output bit [7:0] status, output perigee_octets response);
      int result;
      for (int i = 0; i < request.size(); i++) check(perigee_put(handle, request[i]));
      result = perigee_predict(handle, tuser);
      check(result);
      status = 8'(result);
      response.delete();
      result = perigee_length(handle);
      for (int i = 0; i < result; i++) response.push_back(8'(perigee_get(handle, i)));
    endfunction

    function void reset();
      check(perigee_reset(handle));
    endfunction

    function void close();
      check(perigee_close(handle));
    endfunction

    local function void check(int result);
      if (result < 0) $fatal(1, "perigee: %s", perigee_error());
    endfunction
  endclass
endpackage
