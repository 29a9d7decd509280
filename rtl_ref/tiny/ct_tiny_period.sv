// The counters of one period, and of the periods in a slot. A period ends after 16 ticks, or after so many blocks of fetches
// or of data references. A tick is a miss of a watched cache, or every fourth of the other.
module ct_tiny_period import cachetuner_pkg::*, ct_tiny_pkg::*; (
  input  logic                    clk_i,

  input  logic                    clear_i,      // a slot begins
  input  logic                    running_i,
  input  logic                    observing_i,
  input  logic [3:0]              length_i,     // in blocks; 0 means 16
  input  logic [TinyShapes-1:0]   misses_i,
  input  logic                    fill_i,
  input  logic                    live_miss_i,  // of a watched cache
  input  logic                    sampled_i,
  input  logic                    other_miss_i,
  input  logic [1:0]              blocks_i,

  input  logic                    next_i,       // begin the next period
  input  logic                    idle_i,       // the one that ends was of no use
  input  logic                    useful_i,

  output count_t [TinyShapes-1:0] misses_o,
  output count_t                  live_misses_o,
  output count_t [1:0]            blocks_o,
  output logic                    cold_o,       // two or more lines entered sets that were not full
  output logic                    missing_o,
  output logic                    ends_o,
  output logic                    first_o,
  output logic                    last_o,       // the 64th
  output logic                    after_idle_o  // the three before were idle
);
  count_t [TinyShapes-1:0] misses_q;
  count_t [1:0]            blocks_q;
  count_t                  live_misses_q, ticks_q, length;
  logic [1:0]              fills_q, watched_q, others_q, idle_q;
  logic [5:0]              periods_q;
  // A miss is counted a cycle late, when its reference has passed the filter even if both came together.
  logic                    live_miss_q, other_miss_q;
  logic                    ended_q, full;

  assign length = {length_i == '0, length_i};
  assign full   = ticks_q[4] || blocks_q[0] == length || blocks_q[1] == length;

  always_ff @(posedge clk_i) begin
    if (clear_i || running_i) {live_miss_q, other_miss_q} <= observing_i ? {live_miss_i, other_miss_i} : '0;

    if (clear_i) begin
      {others_q, idle_q, periods_q} <= '0;
    end else if (next_i) begin
      periods_q <= periods_q + 1'b1;
      if (useful_i) idle_q <= '0;
      else if (idle_i) idle_q <= idle_q + 1'b1;
    end

    if (clear_i || next_i) begin
      {misses_q, blocks_q, live_misses_q, ticks_q, fills_q, watched_q, ended_q} <= '0;
    end else if (observing_i && full) begin
      ended_q <= 1'b1;
    end else if (observing_i) begin
      for (int shape = 0; shape < TinyShapes; shape++) begin
        if (misses_i[shape] && misses_q[shape] != '1) misses_q[shape] <= misses_q[shape] + 1'b1;
      end
      for (int kind = 0; kind < 2; kind++) if (blocks_i[kind]) blocks_q[kind] <= blocks_q[kind] + 1'b1;
      if (live_miss_q && sampled_i) live_misses_q <= live_misses_q + 1'b1;
      if (live_miss_q || (other_miss_q && &others_q)) ticks_q <= ticks_q + 1'b1;
      if (other_miss_q) others_q <= others_q + 1'b1;
      if (fill_i) fills_q <= {fills_q[0], 1'b1};
      if (live_miss_q) watched_q <= {watched_q[0], 1'b1};
    end
  end

  assign misses_o      = misses_q;
  assign live_misses_o = live_misses_q;
  assign blocks_o      = blocks_q;
  assign cold_o        = fills_q[1];
  assign missing_o     = watched_q[1];
  assign ends_o        = ended_q;
  assign first_o       = periods_q == '0;
  assign last_o        = &periods_q;
  assign after_idle_o  = &idle_q;
endmodule
