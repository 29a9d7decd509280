// Turns the beats of the watched sets into touches. Each port keeps its last touch, which filters repeats and waits there
// for the queue. One that is replaced while it waits is dropped.
module ct_tiny_filter import cachetuner_pkg::*, ct_tiny_pkg::*; (
  input  logic                   clk_i,
  input  logic                   rst_ni,

  input  logic [1:0]             beat_i,
  input  logic [1:0][63:0]       address_i,
  input  line_t [1:0]            line_i,
  input  logic [TinyGroupBits:0] group_i,

  output logic                   offer_o,
  output touch_t                 touch_o,
  input  logic                   taken_i,

  output logic [1:0]             dropped_o,
  output logic                   sampled_o  // the last beat was in a watched set
);
  localparam int HashFrom = TinyWayBits + TinySubsetBits;

  typedef logic [TinyHashBits-1:0] hash_t;

  function automatic hash_t rotated(input hash_t piece, input int by);
    rotated = piece << (by % TinyHashBits) | piece >> (TinyHashBits - by % TinyHashBits);
  endfunction

  // The first pieces go in more than once, so that no two bits of a 32-bit address have the same effect.
  function automatic hash_t hash_of(input logic [63:0] address);
    logic [63:0] upper;
    hash_t       piece;
    upper   = address << (64 - AddressBits) >> (64 - AddressBits + HashFrom);
    hash_of = '0;
    for (int number = 0; number * TinyHashBits < 64; number++) begin
      piece    = hash_t'(upper >> number * TinyHashBits);
      hash_of ^= rotated(piece, number);
      if (number inside {1, 2, 3}) hash_of ^= piece;
      if (number == 3) hash_of ^= rotated(piece, 1);
    end
    if (hash_of == '0) hash_of = hash_t'({16{2'b10}});
  endfunction

  // No side bit: it follows from the port.
  logic [1:0][$bits(touch_t)-2:0] last_q;
  touch_t [1:0]                   touches, lasts;
  logic [1:0]                     filters_q, waits_q, dropped_q, sampled, loads, leaves;
  logic                           fetch_first_q, sampled_q, offered_port;

  for (genvar port = 0; port < 2; port++) begin : g_port
    // A line size with more sets than there are stacks has some set bits, turned by the top ones, pick a group.
    always_comb begin
      logic [31:0] set, stack, group;
      {sampled[port], touches[port]} = '0;
      for (int line = 0; line < TinyLines; line++) begin
        set   = 32'(address_i[port][TinyWayBits-1:0]) >> tiny_offset(line);
        stack = set >> (tiny_group_from(line) + tiny_group_bits(line)) << tiny_group_from(line)
              | set & ~('1 << tiny_group_from(line));
        group = set >> tiny_group_from(line) ^ stack << tiny_group_bits(line) >> TinyStackBits ^ 32'(group_i);
        if (line_i[port] == line_t'(line)) begin
          sampled[port]       = (group & ~('1 << tiny_group_bits(line))) == '0;
          touches[port].stack_index = TinyStackBits'(stack);
        end
      end
      touches[port].side = side_of(port);
      touches[port].tag  = tag_t'(hash_of(address_i[port])) << TinySubsetBits
                         | tag_t'(address_i[port] >> TinyWayBits) & ~('1 << TinySubsetBits);
    end

    assign lasts[port] = {side_of(port), last_q[port]};

    always_ff @(posedge clk_i) if (loads[port]) last_q[port] <= touches[port][$bits(touch_t)-2:0];
  end

  // In a unified cache a port's last line stops being the youngest when the other port touches its stack.
  logic fetch_loads, data_loads, data_aged, fetch_aged;

  assign fetch_loads = beat_i[0] && sampled[0] && !(filters_q[0] && touches[0] == lasts[0]);
  assign data_aged   = Unified && fetch_loads && touches[0].stack_index == lasts[1].stack_index;
  assign data_loads  = beat_i[1] && sampled[1] && !(filters_q[1] && !data_aged && touches[1] == lasts[1]);
  assign fetch_aged  = Unified && data_loads && touches[1].stack_index == (fetch_loads ? touches[0].stack_index : lasts[0].stack_index);
  assign loads       = {data_loads, fetch_loads};

  // A unified cache needs its touches in order. Otherwise data goes first, since a fetch stays longer in its line.
  if (Unified) begin : g_unified
    always_ff @(posedge clk_i or negedge rst_ni) begin
      if (!rst_ni) fetch_first_q <= 1'b0;
      else if (|loads) fetch_first_q <= data_loads;
    end
  end else begin : g_split
    assign fetch_first_q = 1'b0;
  end

  assign offered_port = waits_q[1] && !(fetch_first_q && waits_q[0]);
  assign offer_o      = |waits_q;
  assign touch_o      = lasts[offered_port];
  assign leaves       = taken_i ? 2'b01 << offered_port : '0;
  assign dropped_o    = dropped_q;
  assign sampled_o    = sampled_q;

  always_ff @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      {filters_q, waits_q, dropped_q, sampled_q} <= '0;
    end else begin
      filters_q <= {data_loads || (filters_q[1] && !data_aged), (fetch_loads || filters_q[0]) && !fetch_aged};
      waits_q   <= loads | (waits_q & ~leaves);
      dropped_q <= loads & waits_q & ~leaves;
      if (|beat_i) sampled_q <= sampled[beat_i[1]];
    end
  end
endmodule
