// Definitions that several proofs share.
package pg_formal;
  // Whether `sum` is the one's-complement sum for `total`: congruent to it modulo
  // 65535, and zero only for zero. Exactly one word is. Division is slow to solve,
  // so the quotient is offered as a witness; a wrong one could only fail a proof.
  function automatic logic folds_to(input logic [39:0] total, input logic [15:0] sum);
    logic [39:0] quotient, rest;
    quotient = total >> 16;
    rest = total - ((quotient << 16) - quotient);
    folds_to = (rest == 40'(sum) || rest == 40'(sum) + 40'd65535) && (sum == '0) == (total == '0);
  endfunction
endpackage
