// The process of a test: loads the arguments, makes the calls and writes what came of it.
#include "call.hpp"

#include <cxxabi.h>
#include <dlfcn.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <csetjmp>
#include <csignal>
#include <cstring>
#include <iostream>
#include <map>
#include <sstream>
#include <utility>

#include "files.hpp"
#include "lacks.hpp"
#include "request.hpp"

namespace ruler {

bool entered, lacks_result;
long unmarked_call = -1;
int choice;

namespace {

using Kind = Json::Kind;

std::vector<std::pair<long, Entry>> &entries() {
  static auto *all = new std::vector<std::pair<long, Entry>>;
  return *all;
}

std::string type_name(const std::type_info &type) {
  const char *demangled = abi::__cxa_demangle(type.name(), nullptr, nullptr, nullptr);
  std::string name = demangled ? demangled : type.name();
  const std::pair<std::string_view, const char *> plainer[] = {
      {"std::__cxx11::basic_string<char, std::char_traits<char>, std::allocator<char> >", "std::string"},
      {"__cxx11::", ""}};
  for (auto [verbose, plain] : plainer)
    for (size_t at; (at = name.find(verbose)) != name.npos;) name.replace(at, verbose.size(), plain);
  for (size_t at; (at = name.find("ruler_variant_")) != name.npos;)
    name.erase(at, name.find("::", at) + 2 - at);
  for (size_t at; (at = name.find(", std::allocator<")) != name.npos;) {
    size_t end = name.find('<', at) + 1;
    for (int open = 1; open; ++end) open += (name[end] == '<') - (name[end] == '>');
    name.erase(at, name.find('>', end) - at);
  }
  return name;
}

// A parameter records the type of a pointer to it, which exists even where the type is incomplete.
std::string parameter_type(const Parameter &parameter) {
  std::string name = type_name(*parameter.type);
  return name.erase(name.rfind('*'), 1);
}

std::string describe(const Json &value) {
  const std::string size = std::to_string(value.items.size());
  switch (value.kind) {
    case Kind::number: return "a number";
    case Kind::text: return "a string of length " + std::to_string(value.text.size());
    case Kind::list: return "a list of length " + size;
    case Kind::null: return "null";
    case Kind::dict: return "a map";
    case Kind::instant: return "a date or time";
    case Kind::clock: return "a time of day";
    case Kind::duration: return "a duration";
    case Kind::function: return "a function";
    default: return "an object";
  }
}

std::string loosely(std::string name) {
  std::erase(name, '_');
  for (char &each : name) each = tolower((unsigned char)each);
  return name;
}

[[noreturn]] void finish() {
  output.channel->finished = true;
  _exit(0);
}

[[noreturn]] void fail(const char *failure, std::string_view message) {
  put_failure(failure, message);
  finish();
}

// Puts the failure for the exception that is being handled.
void put_exception() {
  const std::type_info *type = abi::__cxa_current_exception_type();
  if (!type) fail("crash", "terminate was called");
  try {
    throw;
  } catch (const std::exception &error) {
    if (*type == typeid(std::bad_alloc)) fail("memory", "ran out of memory");
    if (*type == typeid(std::bad_any_cast) && has_loaded_any)
      return put_failure("arguments", "the program expects a std::any to hold another type than it was given");
    put_failure("exception", type_name(*type) + ": " + error.what());
  } catch (...) {
    put_failure("exception", "threw a value of type " + type_name(*type));
  }
}

// Not a `catch`, which would unwind the program's frames and so add to its trace.
[[noreturn]] void report_exception() { put_exception(), finish(); }

[[gnu::constructor(102)]] void watch_for_exceptions() { std::set_terminate(report_exception); }

// The call of a script that is under way, and where its result is kept.
const Json *current;
long current_place;
Kept *current_result;

// A call's values, and the overload that they fit best; or why there is none.
struct Call {
  const Entry *entry = nullptr;
  std::vector<Json> given;
  std::vector<void *> arguments;
  std::string refusal = "the function cannot be called from outside";

  Call() {
    const std::string &key = current->member("member")->text;
    const Json *file = current->member("file");
    const std::string in_file = key + '\n' + (file ? file->text : "");
    const bool is_in_file = std::any_of(entries().begin(), entries().end(), [&](const auto &each) {
      return each.first == request.variant && in_file == each.second.key;
    });
    const size_t count = current->member("args")->items.size();
    std::vector<std::pair<long, const Entry *>> overloads;
    for (const auto &[variant, each] : entries()) {
      if (variant != request.variant) continue;
      if (is_in_file ? in_file != each.key : key != std::string_view(each.key, strcspn(each.key, "\n"))) continue;
      if (const size_t wanted = each.count - receivers(each); wanted == count) overloads.emplace_back(0, &each);
      else
        refusal = "the function takes " + std::to_string(wanted) + (wanted == 1 ? " argument" : " arguments") +
                  ", but the test has " + std::to_string(count);
    }
    for (auto &[strain, each] : overloads) {
      if (overloads.size() == 1 && !each->is_generic) break;
      trial = {true, 0};
      strain = load(*each).empty() ? trial.strain : NO_FIT;
    }
    trial = {};
    // Like C++ itself, this prefers a function to a template.
    const auto rank = [](const auto &each) { return std::tuple(each.first, each.second->is_generic, each.second); };
    std::sort(overloads.begin(), overloads.end(), [&](auto &a, auto &b) { return rank(a) < rank(b); });
    for (const auto &[strain, each] : overloads) {
      if (each->is_generic && strain >= NARROWING)
        refusal = "the function is a template, which is tried only on whole numbers and short arrays";
      else if ((refusal = load(*each)).empty()) entry = each;
      if (entry || each->is_generic) break;
    }
  }

  static size_t receivers(const Entry &entry) { return entry.role == Entry::method; }

  // Fills `arguments`, or says why that cannot be done.
  std::string load(const Entry &entry) {
    given = current->member("args")->items;
    const Json *receiver = current->member("on");
    if (receivers(entry)) given.insert(given.begin(), receiver ? *receiver : Json{Kind::listed, 0, ~current_place});
    arguments.clear();
    for (size_t index = 0; index < entry.count; ++index) {
      try {
        arguments.push_back(entry.parameters[index].make(given[index]));
      } catch (const Misfit &misfit) {
        if (index < receivers(entry))
          return receiver ? "there is no object for the method" : "the method's class has no default constructor";
        const std::string position = std::to_string(index + 1 - receivers(entry));
        const std::string type = parameter_type(entry.parameters[index]);
        if (!misfit.value) return "parameter " + position + " has the unsupported type " + type;
        const char *verb = misfit.value == &given[index] ? " is " : " holds ";
        return "argument " + position + verb + describe(*misfit.value) + ", which does not fit " + type;
      }
    }
    return "";
  }

  void put_arguments() const {
    put(",\"args\":");
    const size_t start = begin_value(), first = receivers(*entry);
    put("[");
    for (size_t index = first; index < entry->count; ++index) {
      put(index > first ? "," : "");
      if (given[index].kind == Kind::function) put_called(given[index]);
      else if (given[index].tag == Json::Tag::file) put_written(given[index]);
      else entry->parameters[index].show(arguments[index], given[index]);
    }
    put("]"), end_value(start);
  }
};

// An object may hold a pointer that dangles and is never followed. To show it must not fail the run.
void put_state(const Kept &object) {
  constexpr long MOST_CELLS = 2000;
  if (!object.show || !object.address || is_sanitized()) return;
  static sigjmp_buf escape;
  struct sigaction leaving{}, before[3];
  leaving.sa_handler = [](int) { siglongjmp(escape, 1); };
  const int signals[] = {SIGSEGV, SIGBUS, SIGXFSZ};
  for (int n = 0; n < 3; ++n) sigaction(signals[n], &leaving, before + n);
  const Output usual = output;
  if (output.channel->end > output.channel->steps_end) put(",");
  put("\"state\":");
  const size_t start = begin_value();
  output.tracing = true, output.cells_left = MOST_CELLS;
  if (sigsetjmp(escape, 1)) output.channel->end = start, put_opaque();
  else object.show(object.address), end_value(start);
  output = usual;
  for (int n = 0; n < 3; ++n) sigaction(signals[n], before + n, nullptr);
}

// A call may spoil the heap and still return. So after it, nothing is allocated or freed.
void make_call() {
  write_files(*current->member("args"));
  const Call &call = *new Call;
  if (!call.entry) return put_failure("arguments", call.refusal);
  current_result = &kept_for({Kind::earlier, 0, current_place});
  const Json *state = current->member("state");
  const Kept *shown = state ? &kept_for(*state) : nullptr;
  try {
    call.entry->call(call.entry->target, call.arguments.data());
    if (current->member("shows")->whole) call.put_arguments();
    if (shown) put_state(*shown);
  } catch (...) {
    entered = false, put_exception();
  }
}

void flush_printed() { std::cout.flush(), fflush(stdout); }

// Steps come first in the channel, so each call's outcome is taken out of it until the end.
void run_script(const Json &script) {
  static char outcomes[sizeof Channel::text];
  size_t length = 0;
  const auto keep_text = [&](std::string_view text) {
    if (text.size() > sizeof outcomes - length) fail("output", "wrote too much");
    length += text.copy(outcomes + length, text.size());
  };
  Channel &channel = *output.channel;
  // What the globals printed does not count.
  flush_printed(), ftruncate(STDOUT_FILENO, 0), lseek(STDOUT_FILENO, 0, SEEK_SET);
  if (const Json *objects = request.test->member("objects")) write_files(*objects);
  const Lacks of_globals = lacks();
  for (const Json &call : script.items) {
    lacks() = of_globals;
    current = &call, unmarked_call = current_place = &call - script.items.data();
    make_call();
    keep_text(current_place ? ",{" : "{");
    keep_text({channel.text + channel.steps_end, channel.text + channel.end});
    keep_text("}");
    channel.end = channel.steps_end;
  }
  put("\"calls\":["), put({outcomes, length}), put("]");
  flush_printed();
}

[[noreturn]] void run_test() {
  if (const Json *script = request.test->member("script")) {
    std::atexit([] { fail("crash", "the function ended the program"); });
    run_script(*script), finish();
  }
  for (const auto &[variant, each] : entries())
    if (variant == request.variant && each.role == Entry::program) each.call(each.target, nullptr);
  fail("arguments", "a library has no main function");
}

// The unit's globals start the server. So this returns in the process of a test.
void load_module(const char *path) {
  // The module is mapped below this gap, so that writing past its globals fails as it does in a program.
  mmap(nullptr, 1 << 20, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (!dlopen(path, RTLD_NOW)) _exit(1);
}

}  // namespace

int add_entry(long variant, const Entry &entry) {
  entries().emplace_back(variant, entry);
  return 0;
}

// The stack gets the pattern of unset variables, so that a read out of bounds finds nothing of the harness's.
void enter() {
  volatile uint64_t below[1024];
  for (auto &each : below) each = 0xfefefefefefefefe;
  entered = true;
}

void end_call(Kept kept, void (*show)(const void *), const void *result) {
  entered = false;
  *current_result = kept;
  const bool is_undefined = std::exchange(lacks_result, false);
  if (!current->member("shows")->whole) return;
  put("\"returned\":");
  if (!show) put("null");
  else if (is_undefined) put_undefined();
  else {
    const size_t start = begin_value();
    show(result), end_value(start);
  }
}

Kept &kept_for(const Json &value) {
  static auto *kept = new std::map<std::pair<Kind, long>, Kept>;
  return (*kept)[{value.kind, value.whole}];
}

Kept constructed_for(const Json &listed) {
  if (listed.whole < 0) return {};
  const auto &row = request.test->member("objects")->items[listed.whole].items;
  return row.size() > 3 ? kept_for({Kind::earlier, 0, row[3].whole}) : Kept{};
}

const Json *field_of(const Json &object, const char *name) {
  if (object.whole < 0) return nullptr;
  const bool is_map = object.kind == Kind::dict;
  for (const Json &field : (is_map ? object : request.test->member("objects")->items[object.whole].items[2]).items)
    if (is_map ? loosely(field.items[0].text) == loosely(name) : field.items[0].text == name) return &field.items[1];
  return nullptr;
}

void weigh_class(const Json &listed, std::string_view name) {
  if (listed.whole < 0) return;
  const std::string &path = request.test->member("objects")->items[listed.whole].items[0].text;
  trial.strain += path.substr(path.rfind('.') + 1) == name ? 0 : LOSSY;
}

std::istream *make_input(const Json &octets) {
  std::string bytes = octets.tag == Json::Tag::file ? octets.content->text : octets.text;
  if (octets.kind == Kind::list && bytes.empty())
    for (const Json &each : octets.items) bytes += char(each.whole);
  return new std::istringstream(bytes);
}

std::ostream *make_output() {
  struct Printer : std::streambuf {
    int overflow(int octet) override { return printf("%d\n", octet), octet; }
  };
  return new std::ostream(new Printer);
}

// A spare cell of zeros follows, except under AddressSanitizer, where only a string gets one.
void *allocate_cells(const Json &value, size_t cell_size) {
  const size_t count = value.items.size(), spare = !is_sanitized() || value.kind == Kind::text;
  char *cells = static_cast<char *>(calloc(count + spare, cell_size));
  remember({cells, cells + count * cell_size, false});
  return cells;
}

}  // namespace ruler

// The prebuilt host is given a unit as a module. Otherwise the unit is linked in.
int main(int count, char **arguments) {
  if (count > 1) ruler::load_module(arguments[1]);
  ruler::run_test();
}
