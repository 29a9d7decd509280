// The bus tap: a FIFO of processor cycles in front of the engine. A cycle's beats are pushed together and reach
// the engine one cycle later at the earliest. When the FIFO is full the tap holds the processor or, in drop
// mode, loses the beats. An engine that takes one beat a cycle gets the fetch first.
module ct_tap import ct_pkg::*, cachetuner_pkg::*; (
  input  logic                   clk_i,
  input  logic                   rst_ni,

  input  logic                   observing_i,
  input  logic                   drop_i,
  input  logic                   clear_i,

  input  logic                   fetch_valid_i,
  input  logic [63:0]            fetch_addr_i,
  input  logic                   fetch_split_i,
  input  logic                   data_valid_i,
  input  logic [63:0]            data_addr_i,
  input  logic                   data_write_i,
  input  logic                   data_split_i,
  output logic                   bus_ready_o,

  input  logic                   engine_ready_i,
  output logic                   fetch_valid_o,
  output logic [TapLineBits-1:0] fetch_line_o,
  output logic                   data_valid_o,
  output logic [TapLineBits-1:0] data_line_o,
  output logic                   data_write_o,
  output logic                   empty_o,

  output logic                   offered_o,
  output logic [1:0]             references_o,
  output logic [2:0]             activity_o,  // a write, a read, a fetch
  output logic                   stalled_o,
  output logic                   dropped_o,
  output logic                   wide_o
);
  localparam int CountBits = value_bits(TapDepth);

  logic [1:0][TapLineBits-1:0] bus_line, line;
  logic [1:0]                  pass, keep;
  logic [CountBits-1:0]        count;
  logic                        full, taken, new_fetch, new_data;
  logic                        head_fetch, head_data, more, issue, half_q;

  assign bus_line = {TapLineBits'(data_addr_i >> OffsetBits), TapLineBits'(fetch_addr_i >> OffsetBits)};

  if (SampleBits > 0) begin : g_sampled
    ct_sampler u_sampler (
      .clk_i, .rst_ni, .clear_i, .references_i(references_o), .line_i(bus_line), .pass_o(pass), .line_o(line)
    );
  end else begin : g_whole
    logic unused_clear;
    assign unused_clear = clear_i;
    assign pass         = 2'b11;
    assign line         = bus_line;
  end

  assign full        = count == CountBits'(TapDepth);
  assign empty_o     = count == '0;
  assign bus_ready_o = !(observing_i && full && !drop_i);
  assign offered_o   = observing_i && (fetch_valid_i || data_valid_i);
  assign taken       = offered_o && bus_ready_o;
  assign keep        = {data_valid_i, fetch_valid_i} & pass;

  assign new_fetch    = taken && fetch_valid_i && !fetch_split_i;
  assign new_data     = taken && data_valid_i && !data_split_i;
  assign references_o = {new_fetch && new_data, new_fetch != new_data};
  assign activity_o   = {new_data && data_write_i, new_data && !data_write_i, new_fetch};
  assign stalled_o    = offered_o && !bus_ready_o;
  assign dropped_o    = taken && |keep && full;
  assign wide_o       = taken && ((fetch_valid_i && |(fetch_addr_i >> AddressBits))
                               || (data_valid_i && |(data_addr_i >> AddressBits)));

  ct_fifo #(.Depth(TapDepth), .Width(2 * TapLineBits + 3)) u_fifo (
    .clk_i, .rst_ni,
    .push_i (taken && |keep && !full),
    .word_i ({data_write_i, keep, line}),
    .pop_i  (issue && !more),
    .head_o ({data_write_o, head_data, head_fetch, data_line_o, fetch_line_o}),
    .count_o(count)
  );

  assign issue         = !empty_o && engine_ready_i;
  assign more          = Sides == 1 && !half_q && head_fetch && head_data;
  assign fetch_valid_o = !empty_o && head_fetch && !half_q;
  assign data_valid_o  = !empty_o && head_data && !more;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) half_q <= 1'b0;
    else if (issue) half_q <= more;
  end
endmodule
