// Runs the RTL and the model on the stimulus from standard input, and compares every port, register and counter
// in every cycle. scripts/cosim starts it as: lockstep SPACE HW SETTINGS WAVE_FOLDER [+PLUSARG...]
#include <algorithm>
#include <cerrno>

#include "Vct_harness.h"
#include "cachetuner.h"
#include "snapshot_vcd.h"
#include "stimulus.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

using Cycle = unsigned long long;
using Snapshot = std::vector<uint32_t>;

constexpr uint32_t ROLES = CACHETUNER_INPUT | CACHETUNER_OUTPUT | CACHETUNER_REGISTER | CACHETUNER_COUNTER;
// The cycles that the waveforms of a difference hold.
constexpr Cycle HISTORY = 256;
constexpr size_t SIGNALS_SHOWN = 10;
constexpr int DIFFERENT = 3;

static void require(bool done, const char *what, const char *cause) {
  if (done) return;
  fprintf(stderr, "error: %s: %s\n", what, cause);
  exit(1);
}

static void require(int status) { require(status == 0, "model", cachetuner_last_error()); }

struct Model {
  CachetunerModel *handle;

  explicit Model(char **config) : handle(cachetuner_create(config[0], config[1], config[2])) { require(!handle); }
  ~Model() { cachetuner_destroy(handle); }

  void drive(const Stimulus &stimulus) {
#define SET(name) require(cachetuner_set(handle, #name, stimulus.name));
    INPUT_PINS(SET)
#undef SET
  }

  void tick() { require(cachetuner_tick(handle)); }

  std::vector<Signal> signals() {
    std::vector<Signal> signals;
    uint32_t count, first = 0;
    require(cachetuner_signal_count(handle, &count));
    for (uint32_t index = 0; index < count; index++) {
      CachetunerSignal signal;
      require(cachetuner_signal(handle, index, &signal));
      if (!(signal.role & ROLES)) continue;
      signals.push_back({signal.name, signal.rtl, signal.width, first, (signal.width + 31) / 32});
      first += signals.back().words;
    }
    return signals;
  }
};

// Keeps the last cycles: the RTL's snapshots, and a second model that runs that far behind.
class History {
 public:
  explicit History(char **config) : model(config) {}

  void add(Cycle cycle, const Stimulus &stimulus, const Snapshot &rtl) {
    if (cycle >= HISTORY) replay(cycle);
    stimuli[cycle % HISTORY] = stimulus;
    snapshots[cycle % HISTORY] = rtl;
  }

  void write_waveforms(const std::string &folder, const std::vector<Signal> &signals, Cycle end) {
    const std::string model_path = folder + "/model.vcd", rtl_path = folder + "/rtl.vcd";
    require(cachetuner_vcd_open(model.handle, model_path.c_str()));
    FILE *file = fopen(rtl_path.c_str(), "w");
    require(file, rtl_path.c_str(), strerror(errno));
    SnapshotVcd rtl(file, signals);
    const Cycle first = end > HISTORY ? end - HISTORY : 0;
    for (Cycle cycle = first; cycle < end; cycle++) {
      replay(cycle);
      const uint32_t *before = cycle > first ? snapshots[(cycle - 1) % HISTORY].data() : nullptr;
      rtl.write(cycle, snapshots[cycle % HISTORY].data(), before);
    }
    require(cachetuner_vcd_close(model.handle));
    require(rtl.close(end), rtl_path.c_str(), "cannot be written");
    printf("Waveforms of cycles %llu to %llu:\n  %s\n  %s\n", first, end - 1, model_path.c_str(), rtl_path.c_str());
  }

 private:
  Model model;
  Stimulus stimuli[HISTORY];
  Snapshot snapshots[HISTORY];

  void replay(Cycle cycle) {
    model.drive(stimuli[cycle % HISTORY]);
    model.tick();
  }
};

class Rtl {
 public:
  Rtl(int argc, char **argv) {
    // Memories and registers start with random contents, so the RTL has to clear whatever it relies on.
    Verilated::randReset(2);
    Verilated::randSeed(1);
    Verilated::commandArgs(argc, argv);
    Verilated::fatalOnError(false);
    Verilated::traceEverOn(VM_TRACE);
    top = new Vct_harness;
    // Reset at power-on, before any clock edge.
    top->clk_i = top->sample_i = 0;
    for (const uint64_t level : {1, 0}) {
      Stimulus{level}.drive(*top);
      top->eval();
    }
#if VM_TRACE
    nets_from = strtoull(Verilated::commandArgsPlusMatch("nets_from=") + strlen("+nets_from="), nullptr, 10);
    top->trace(&nets, 99);
    nets.open((std::string(argv[4]) + "/rtl-nets.vcd").c_str());
#endif
  }

  // The model's reset waits for the edge, so the RTL's asynchronous one is held back until after the sample.
  void sample(Cycle cycle, const Stimulus &stimulus, Snapshot &into) {
    stimulus.drive(*top);
    top->rst_ni = 1;
    top->eval();
    dump(2 * cycle);
    top->clk_i = 0;
    top->sample_i = 1;
    top->eval();
    std::copy_n(top->state_o.data(), into.size(), into.begin());
    into[0] = top->rst_ni = stimulus.rst_ni;
    if (!top->rst_ni) top->eval();
    dump(2 * cycle + 1);
  }

  void tick() {
    top->clk_i = 1;
    top->sample_i = 0;
    top->eval();
  }

  ~Rtl() { top->final(); }

 private:
  Vct_harness *top;
#if VM_TRACE
  VerilatedVcdC nets;
  Cycle nets_from;
  void dump(uint64_t time) {
    if (time >= 2 * nets_from) nets.dump(time);
  }
#else
  void dump(uint64_t) {}
#endif
};

static void print_value(const Signal &signal, const Snapshot &snapshot) {
  uint32_t word = signal.words - 1;
  while (word > 0 && snapshot[signal.first + word] == 0) word--;
  printf("0x%x", snapshot[signal.first + word]);
  while (word-- > 0) printf("%08x", snapshot[signal.first + word]);
}

// The first signal that differs goes on the last line.
static void report(Cycle cycle, const std::vector<Signal> &signals, const Snapshot &model, const Snapshot &rtl) {
  std::vector<const Signal *> different;
  for (const Signal &signal : signals) {
    if (signal.differs(model.data(), rtl.data())) different.push_back(&signal);
  }
  if (different.size() > SIGNALS_SHOWN) printf("%zu signals differ; these are the first.\n", different.size());
  for (size_t index = std::min(different.size(), SIGNALS_SHOWN); index--;) {
    const Signal &signal = *different[index];
    printf("%s at cycle %llu: %s: model ", index ? "also" : "FAIL", cycle, signal.name.c_str());
    print_value(signal, model);
    printf(", RTL ");
    print_value(signal, rtl);
    printf(" (%s)\n", signal.rtl.c_str());
  }
}

int main(int argc, char **argv) {
  require(argc > 4, argv[0], "is started by scripts/cosim");
  Model model(argv + 1);
  History history(argv + 1);
  Rtl rtl(argc, argv);
  const std::vector<Signal> signals = model.signals();
  Snapshot expected(signals.back().first + signals.back().words), actual = expected;

  Cycle cycle = 0;
  for (Stimulus stimulus; stimulus.read(); cycle++) {
    model.drive(stimulus);
    require(cachetuner_snapshot(model.handle, ROLES, expected.size(), expected.data()));
    rtl.sample(cycle, stimulus, actual);
    history.add(cycle, stimulus, actual);
    if (actual != expected) {
      history.write_waveforms(argv[4], signals, cycle + 1);
      report(cycle, signals, expected, actual);
      return DIFFERENT;
    }
    model.tick();
    rtl.tick();
    if (Verilated::gotFinish()) {
      history.write_waveforms(argv[4], signals, cycle + 1);
      printf("FAIL at cycle %llu: the RTL stopped the simulation, as an assertion does\n", cycle);
      return DIFFERENT;
    }
  }
  printf("PASS: %llu cycles compared\n", cycle);
}
