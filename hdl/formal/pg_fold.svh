// The properties of pg_fold, for every 32-bit total.

logic [1:0] f_filled;
logic [31:0] f_total1, f_total2;
initial f_filled = '0;
always @(posedge clk) {f_filled, f_total1, f_total2} <= {f_filled[0], 1'b1, total, f_total1};

always_comb if (f_filled[1]) begin
  assert (pg_formal::folds_to(40'(f_total2), sum));

  cover (sum == '0);
  cover (f_total2 == 32'h0001ffff);  // the least total that needs the second fold
end
