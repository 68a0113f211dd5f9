// Registers start with any contents, so nothing is claimed before the first reset.
logic f_started;
initial f_started = 1'b0;
always @(posedge clk) f_started <= 1'b1;
always_comb assume (f_started || rst);
