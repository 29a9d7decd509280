// Passes home's misses to the ledger. A dropped touch can make one later hit look like a miss, so it cancels one. Each line
// of the cache can mislead only once, so however much is dropped or lost, the debt need not exceed their number.
module ct_tiny_proofs import cachetuner_pkg::*, ct_tiny_pkg::*; (
  input  logic             clk_i,
  input  logic             rst_ni,

  input  logic [1:0]       dropped_i,
  input  logic             lost_i,
  input  logic             home_miss_i,
  input  logic             side_i,

  output logic [Sides-1:0] proof_o
);
  // More than the touches that can be on their way when one is dropped.
  localparam int UnderWay = 8;
  localparam int Capacity = TinyAuditWord * TinyEntries << TinyStackBits;
  localparam int Most     = (Capacity > UnderWay ? Capacity : 2 * UnderWay) + UnderWay;
  localparam int DebtBits = $clog2(Most);

  logic [1:0][DebtBits-1:0] debts_q;
  // The side on which home seemed to miss in the last cycle.
  logic [Sides-1:0]         missed_q;
  logic [1:0]               owes, pays, full;

  for (genvar port = 0; port < 2; port++) begin : g_port
    assign owes[port] = debts_q[port] != '0 && missed_q[side_of(port)];
    assign pays[port] = owes[port] && !(port == 1 && owes[0]);
    assign full[port] = &(debts_q[port] | ~DebtBits'(Most));

    always_ff @(posedge clk_i or negedge rst_ni) begin
      if (!rst_ni) debts_q[port] <= '0;
      else if (lost_i) debts_q[port] <= DebtBits'(Most);
      else if (dropped_i[port] ? !pays[port] && !full[port] : pays[port])
        debts_q[port] <= debts_q[port] + {{(DebtBits-1){pays[port]}}, 1'b1};
    end
  end

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) missed_q <= '0;
    else missed_q <= home_miss_i ? Sides'(1) << side_i : '0;
  end

  assign proof_o = owes == '0 ? missed_q : '0;
endmodule
