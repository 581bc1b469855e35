// The harness of ruler/running/wire.py: forks a process for a request, and reports how its test ended.
#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cmath>
#include <csignal>
#include <cstring>
#include <iostream>
#include <utility>

#include "call.hpp"
#include "lacks.hpp"
#include "request.hpp"

extern "C" [[gnu::weak]] size_t __sanitizer_get_current_allocated_bytes();

namespace ruler {

Request request;

namespace {

constexpr rlim_t MEMORY_BYTES = 1700 << 20, PRINTED_BYTES = 1 << 20;
constexpr double STARTUP_SECONDS = 2;
constexpr int PERTURB_BYTE = 0xa5;  // Fills freed memory; its complement fills fresh memory.

int requests;

void start_timer(int clock, double seconds) {
  const long microseconds = std::ceil(seconds * 1e6);
  const itimerval timer = {{}, {microseconds / 1'000'000, microseconds % 1'000'000}};
  setitimer(clock, &timer, nullptr);
}

void limit(int resource, rlim_t most) {
  const rlimit both = {most, most};
  setrlimit(resource, &both);
}

void refill(int stream, std::string_view text) {
  ftruncate(stream, 0);
  if (!text.empty()) pwrite(stream, text.data(), text.size(), 0);
  lseek(stream, 0, SEEK_SET);
}

// What a test wrote to a stream, which is left empty for the next.
std::string drain(int stream) {
  std::string text(lseek(stream, 0, SEEK_END), 0);
  if (text.empty()) return text;
  pread(stream, text.data(), text.size(), 0);
  refill(stream, "");
  return text;
}

// Runs before any global is made, so that no code of the program's sees the protocol's streams.
[[gnu::constructor(101)]] void take_over_streams() {
  requests = dup(STDIN_FILENO);
  output.descriptor = dup(STDOUT_FILENO);
  for (int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) dup2(memfd_create("stream", 0), stream);
  output.channel = (Channel *)mmap(nullptr, sizeof(Channel), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  refill(STDIN_FILENO, "\n");
  tzset();  // To show a date then allocates nothing.
  mallopt(M_PERTURB, PERTURB_BYTE);
  start_timer(ITIMER_PROF, STARTUP_SECONDS);
}

bool streams_were_used() {
  std::cout.flush();
  fflush(stdout);
  return lseek(STDIN_FILENO, 0, SEEK_CUR) || lseek(STDOUT_FILENO, 0, SEEK_CUR);
}

// Counts from what is mapped now, since the other variants' globals are not this one's fault.
void limit_memory() {
  unsigned long pages = 0;
  if (FILE *usage = fopen("/proc/self/statm", "r")) fscanf(usage, "%lu", &pages), fclose(usage);
  if (!is_sanitized()) limit(RLIMIT_AS, pages * getpagesize() + MEMORY_BYTES);
}

void limit_test(double seconds) {
  limit(RLIMIT_FSIZE, PRINTED_BYTES);
  start_timer(ITIMER_PROF, seconds);
  start_timer(ITIMER_REAL, 20 + 20 * seconds);
}

// The telling line of what a sanitizer or a failed assertion printed.
std::string_view last_words(std::string_view errors) {
  for (std::string_view marker : {"AddressSanitizer: ", "runtime error: ", "Assertion "}) {
    const size_t found = errors.find(marker);
    if (found == errors.npos) continue;
    errors.remove_prefix(found);
    return errors.substr(
        0, std::min({errors.find('\n'), errors.find(" on address"), errors.find(" (pc"), size_t(300)}));
  }
  return "";
}

void put_death(int status, std::string_view errors) {
  const int signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
  const std::string_view words = last_words(errors);
  if (signal == SIGPROF || signal == SIGALRM) put_failure("timeout", "ran out of time");
  else if (signal == SIGXFSZ) put_failure("output", "wrote too much");
  else if (signal == SIGKILL || words.find("allocation size") != words.npos)
    put_failure("memory", "ran out of memory");
  else if (!words.empty()) put_failure("crash", words);
  else
    put_failure("crash", signal ? strsignal(signal) : "exit status " + std::to_string(WEXITSTATUS(status)));
}

// Waits for the process of a test, and answers for it.
void report(pid_t child) {
  int status;
  rusage usage;
  timeval used;
  wait4(child, &status, 0, &usage);
  timeradd(&usage.ru_utime, &usage.ru_stime, &used);
  Channel &channel = *output.channel;
  send(channel.text, channel.steps_end);
  const std::string printed = drain(STDOUT_FILENO), errors = drain(STDERR_FILENO);
  if (status) put_death(status, errors);
  else if (!channel.finished) channel.end = channel.steps_end, put("\"returned\":null");
  std::string line = "{" + std::string(channel.text + channel.steps_end, channel.text + channel.end);
  channel.steps_end = channel.end = channel.finished = 0;
  put(",\"stdout\":"), put_quoted(status ? "" : printed);
  put(",\"cpu_seconds\":"), put_integer(used.tv_sec * 1'000'000 + used.tv_usec), put("e-6}\n");
  line.append(channel.text, std::exchange(channel.end, 0));
  send(line.data(), line.size());
}

}  // namespace

void put_failure(const char *failure, std::string_view message) {
  output.hashing = false;
  output.channel->end = output.channel->steps_end;
  if (put_lack(failure, message)) return;
  put("\"failure\":"), put_quoted(failure), put(",\"message\":"), put_quoted(message.substr(0, 1000));
}

bool is_sanitized() { return __sanitizer_get_current_allocated_bytes; }

int serve(bool shared) {
  start_timer(ITIMER_PROF, 0);
  if (shared && streams_were_used()) _exit(1);
  limit_memory();
  const Lacks of_globals = lacks();
  FILE *input = fdopen(requests, "r");
  Json &setting = *new Json;
  char *line = nullptr;
  for (size_t capacity = 0; getline(&line, &capacity, input) > 0;) {
    if (*line == '\n') {  // Asks whether the program has started.
      send(line, 1);
      continue;
    }
    const char *cursor = line;
    Json message = parse_json(cursor);
    if (message.member("tests")) {
      setting = std::move(message);
      continue;
    }
    request = {long(message.member("variant")->whole),
               &setting.member("tests")->items[message.member("test")->whole]};
    const Json *typed = request.test->member("stdin");
    refill(STDIN_FILENO, typed ? std::string_view(typed->text) : "");
    const Json *chosen = request.test->member("choice"), *seed = request.test->member("seed");
    choice = chosen ? chosen->whole : 0;
    request.seed = seed ? seed->whole : 0;
    srand(1 + request.seed);
    lacks() = of_globals;
    const pid_t child = fork();
    if (child < 0) _exit(1);
    if (!child) return close(requests), limit_test(setting.member("seconds")->real), 0;
    report(child);
  }
  _exit(0);
}

}  // namespace ruler

// Writing the report must not count as the program's time.
extern "C" void __asan_on_error() { ruler::start_timer(ITIMER_PROF, 0); }
