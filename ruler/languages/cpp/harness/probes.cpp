// Streams the steps of a shadow copy, each with the variables whose hash has changed.
#include "probes.hpp"

#include <unistd.h>

#include <csetjmp>
#include <csignal>
#include <cstring>
#include <exception>
#include <iostream>

#include "call.hpp"
#include "request.hpp"

// gdb_script.py reads these two.
long ruler_depth;
long ruler_first_step;

// The debugger's breakpoint.
extern "C" [[gnu::noipa]] void ruler_pause() {}

namespace ruler {
namespace {

constexpr long LEAVING = -1, CALLING = -2, INNER = -1, INNER_VISITS = 100, MOST_CELLS = 2000;
constexpr size_t FLUSH_BYTES = 16 << 10;

// Kept off the heap and the stack, which the program may overrun.
template <class T, size_t N> struct Pile {
  T items[N];
  size_t size;

  void push(const T &item) {
    if (size == N) raise(SIGPROF);  // Far past the longest trace.
    items[size++] = item;
  }
};

struct Seen {
  const char *name;
  uint64_t hash;
};
// Where a frame's own part of `seen` and of `arrays` starts.
struct Marks {
  size_t seen, arrays;
  bool has_stepped;
};

Pile<Seen, 1 << 22> seen;
Pile<Block, 1 << 20> arrays;
Pile<Marks, 1 << 19> frames;

sigjmp_buf rescue;
volatile sig_atomic_t showing;

void on_fault(int number) {
  if (showing) siglongjmp(rescue, 1);
  signal(number, SIG_DFL);
  raise(number);
}

const Block *find_array(const void *address) {
  const Block *ending_there = nullptr;
  for (size_t index = arrays.size; index--;) {
    const Block &array = arrays.items[index];
    if (array.holds(address) && address != array.end) return &array;
    if (address == array.end) ending_there = &array;
  }
  return ending_there;
}

[[gnu::constructor(103)]] void set_up() {
  struct sigaction action = {};
  action.sa_handler = on_fault;
  action.sa_flags = SA_NODEFER;
  for (int number : {SIGSEGV, SIGBUS}) sigaction(number, &action, nullptr);
  array_at = find_array;
}

void show_dimension(const Variable &variable, const char *start, size_t dimension) {
  if (dimension == variable.dimensions) return variable.show(start);
  const size_t stride = variable.sizes[dimension + 1],
               count = stride ? variable.sizes[dimension] / stride : 0;
  Items items("array");
  if (dimension + 1 == variable.dimensions && variable.scalar.size)
    items.scalars(variable.scalar, start, count);
  else
    for (size_t index = 0; index < count && items.next(); ++index)
      show_dimension(variable, start + index * stride, dimension + 1);
  items.close();
}

void show_variable(const Variable &variable) {
  show_dimension(variable, static_cast<const char *>(variable.address), 0);
}

// A value that leads to unreadable memory is opaque.
void show_safely(const Variable &variable) {
  const size_t start = output.channel->end;
  output.cells_left = MOST_CELLS;
  output.nesting = 0;
  if (sigsetjmp(rescue, 0) == 0) {
    showing = true;
    begin_value(), show_variable(variable), end_value(start);
  } else {
    output.channel->end = start;
    output.hash = 0;
    put_opaque();
  }
  showing = false;
}

uint64_t hash_of(const Variable &variable) {
  output.hashing = true;
  output.hash = 0;
  show_safely(variable);
  output.hashing = false;
  return output.hash;
}

bool was_seen(const Seen &now, size_t from, size_t to) {
  for (const Seen *last = seen.items + from; last != seen.items + to; ++last)
    if (last->hash == now.hash && !strcmp(last->name, now.name)) return true;
  return false;
}

void put_changes(Variables variables, size_t mark) {
  const size_t last_end = seen.size;
  const char *opening = "[";
  for (const Variable &variable : variables) {
    const Seen now = {variable.name, hash_of(variable)};
    seen.push(now);
    if (was_seen(now, mark, last_end)) continue;
    put(opening), put_quoted(variable.name), put(","), show_safely(variable), put("]");
    opening = ",[";
  }
  memmove(seen.items + mark, seen.items + last_end, variables.size() * sizeof(Seen));
  seen.size = mark + variables.size();
}

// Counts a visit, and says whether it is to be reported: see Window in ruler/running/contract.py.
bool visit(long offset, bool is_inner = false) {
  static long visits[1 << 22];
  long &count = visits[offset % std::size(visits)];
  if (is_inner && count >= INNER_VISITS) return false;
  if (is_inner) ++count;
  static const Json *window = request.test->member("window");
  if (!window) return true;
  static const long start = window->items[0].whole, stride = window->items[2].whole;
  static long awaited = window->items[1].whole;
  if (offset == LEAVING) return !awaited && stride == 1;
  if (!is_inner) ++count;
  if (offset == start && count == awaited) awaited = 0;
  return !awaited && (count - 1) % stride == 0;
}

void put_streams() {
  std::cout.flush();
  fflush(stdout);
  const long taken = std::cin.rdbuf()->pubseekoff(0, std::ios::cur, std::ios::in);
  put(","), put_integer(std::max(taken, 0L)), put(","), put_integer(lseek(STDOUT_FILENO, 0, SEEK_CUR));
}

// With the timers held off, so that no line is sent in part or twice.
void flush_steps(Channel &channel) {
  sigset_t all, before;
  sigfillset(&all);
  sigprocmask(SIG_BLOCK, &all, &before);
  send(channel.text, channel.steps_end);
  channel.steps_end = channel.end = 0;
  sigprocmask(SIG_SETMASK, &before, nullptr);
}

// Leaves out the variables that `seen` has from `mark` on.
void put_step(long offset, long depth, Variables variables, size_t mark) {
  output.tracing = true;
  if (unmarked_call >= 0) put("["), put_integer(CALLING), put(","), put_integer(unmarked_call), put(",[]]\n");
  unmarked_call = -1;
  put("["), put_integer(offset), put(","), put_integer(depth), put(",[");
  static const Json *window = request.test->member("window");
  if (!window || window->items[3].whole) put_changes(variables, mark);
  put("]");
  if (request.test->member("stdin")) put_streams();
  put("]\n");
  output.tracing = false;
  Channel &channel = *output.channel;
  channel.steps_end = channel.end;
  if (channel.end > FLUSH_BYTES) flush_steps(channel);
}

}  // namespace

Frame::Frame() { frames.push({seen.size, arrays.size, false}); }

Frame::~Frame() {
  const Marks &marks = frames.items[--frames.size];
  seen.size = marks.seen;
  arrays.size = marks.arrays;
}

bool step(long offset, Variables variables) {
  if (!entered || output.tracing || !visit(offset)) return false;
  const Marks &marks = frames.items[frames.size - 1];
  arrays.size = marks.arrays;
  for (const Variable &variable : variables) {
    const char *start = static_cast<const char *>(variable.address);
    if (variable.dimensions) arrays.push({start, start + variable.sizes[0], false});
  }
  put_step(offset, frames.size, variables, marks.seen);
  return false;
}

bool inner_step(long offset, Variables variables) {
  if (!entered || output.tracing || !visit(offset, true)) return false;
  const size_t mark = seen.size;
  put_step(offset, INNER, variables, mark);
  seen.size = mark;
  return false;
}

bool pause() {
  if (!entered) return false;
  bool &has_stepped = frames.items[frames.size - 1].has_stepped;
  ruler_depth = frames.size;
  ruler_first_step = !has_stepped;
  has_stepped = true;
  ruler_pause();
  return false;
}

Leaving::Leaving(const Variables &variables)
    : variables_(&variables), exceptions_(std::uncaught_exceptions()) {}
Leaving::Leaving() : variables_(nullptr), exceptions_(std::uncaught_exceptions()) {}

Leaving::~Leaving() {
  if (std::uncaught_exceptions() > exceptions_) return;
  if (variables_) step(LEAVING, *variables_);
  else pause();
}

void miss_return() { lacks_result |= entered && frames.size == 1; }

void show_record(Variables fields) {
  Items items("record");
  for (const Variable &field : fields) {
    if (!items.next()) break;
    put("["), put_quoted(field.name), put(","), show_variable(field), put("]");
  }
  items.close();
}

}  // namespace ruler
