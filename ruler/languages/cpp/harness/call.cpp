// The process of one test: loads the arguments, calls the entry and writes what came of it.
#include "call.hpp"

#include <cxxabi.h>
#include <unistd.h>

#include <cstring>
#include <iostream>

#include "request.hpp"

extern "C" [[gnu::weak]] void __asan_init();

namespace ruler {

bool entered, lacks_result;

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
    default: return "an object";
  }
}

// Fills `arguments`, or says why that cannot be done.
std::string load_arguments(const Entry &entry, const std::vector<Json> &given,
                           std::vector<void *> &arguments) {
  arguments.clear();
  for (size_t index = 0; index < entry.count; ++index) {
    try {
      arguments.push_back(entry.parameters[index].make(given[index]));
    } catch (const Misfit &misfit) {
      const std::string position = std::to_string(index + 1), type = parameter_type(entry.parameters[index]);
      if (!misfit.value) return "parameter " + position + " has the unsupported type " + type;
      const char *verb = misfit.value == &given[index] ? " is " : " holds ";
      return "argument " + position + verb + describe(*misfit.value) + ", which does not fit " + type;
    }
  }
  return "";
}

[[noreturn]] void finish() {
  output.channel->finished = true;
  _exit(0);
}

[[noreturn]] void fail(const char *failure, std::string_view message) {
  put_failure(failure, message);
  finish();
}

// Not a `catch`, which would unwind the program's frames and so add to its trace.
[[noreturn]] void report_exception() {
  const std::type_info *type = abi::__cxa_current_exception_type();
  if (!type) fail("crash", "terminate was called");
  try {
    throw;
  } catch (const std::exception &error) {
    if (*type == typeid(std::bad_alloc)) fail("memory", "ran out of memory");
    fail("exception", type_name(*type) + ": " + error.what());
  } catch (...) {
    fail("exception", "threw a value of type " + type_name(*type));
  }
}

[[gnu::constructor(102)]] void watch_for_exceptions() { std::set_terminate(report_exception); }

[[noreturn]] void call_function(const Entry &entry, const std::vector<Json> &given, void *const *arguments) {
  std::atexit([] { fail("crash", "the function ended the program"); });
  entry.call(entry, arguments);
  put(",\"args\":[");
  for (size_t index = 0; index < entry.count; ++index) {
    put(index ? "," : "");
    entry.parameters[index].show(arguments[index], given[index]);
  }
  put("]");
  std::cout.flush();
  fflush(stdout);
  finish();
}

// Calls the first of the variant's overloads that the test fits.
[[noreturn]] void run_test() {
  static const Json none;
  const Json *args = request.test->member("args");
  const std::vector<Json> &given = (args ? *args : none).items;
  std::vector<void *> arguments;
  std::string misfit, miscount;
  for (const auto &[variant, entry] : entries()) {
    if (variant != request.variant) continue;
    if (entry.is_program && !given.empty()) refuse("a whole program takes standard input, not arguments");
    if (entry.is_program) entry.call(entry, nullptr);
    if (entry.count != given.size())
      miscount = "the function takes " + std::to_string(entry.count) +
                 (entry.count == 1 ? " argument" : " arguments") + ", but the test has " +
                 std::to_string(given.size());
    else if ((misfit = load_arguments(entry, given, arguments)).empty())
      call_function(entry, given, arguments.data());
  }
  refuse(misfit.empty() ? miscount : misfit);
}

}  // namespace

int add_entry(long variant, Entry entry, const void *target, size_t size) {
  memcpy(entry.target, target, size);
  entries().emplace_back(variant, entry);
  return 0;
}

void refuse(const std::string &reason) { fail("arguments", reason); }

void enter() { entered = true; }

void put_result(void (*show)(const void *), const void *result) {
  entered = false;
  put("\"returned\":");
  if (!show) put("null");
  else if (lacks_result) put_undefined();
  else show(result);
}

void expect(bool fits, const Json &value) {
  if (!fits) throw Misfit{&value};
}

void expect_items(const Json &value) {
  expect(value.kind != Kind::null && value.kind != Kind::number, value);
}

void load_string(std::string &text, const Json &value) {
  expect(value.kind == Kind::text || value.kind == Kind::list, value);
  if (value.kind == Kind::text) text = value.text;
  else
    for (const Json &item : value.items) expect(item.kind == Kind::text, item), text += item.text;
}

// A spare cell of zeros follows, except under AddressSanitizer, where only a string gets one.
void *allocate_cells(const Json &value, size_t cell_size) {
  expect_items(value);
  const size_t count = value.items.size(), spare = !__asan_init || value.kind == Kind::text;
  char *cells = static_cast<char *>(calloc(count + spare, cell_size));
  remember({cells, cells + count * cell_size, false});
  return cells;
}

}  // namespace ruler

int main() { ruler::run_test(); }
