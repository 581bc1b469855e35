#include "callbacks.hpp"

#include <utility>

namespace ruler {

namespace {

constexpr long MOST_NOTED = 200;

long weight_of(const Json &value) {
  long sum = 0;
  if (value.kind == Json::Kind::number) sum = std::abs(long(value.whole % 1000));
  else if (value.kind == Json::Kind::text)
    for (char32_t point : points_of(value.text)) sum += point;
  else if (value.kind == Json::Kind::list && value.tag != Json::Tag::set && value.tag != Json::Tag::complex)
    for (const Json &item : value.items) sum += weight_of(item);
  return sum;
}

// The channel's free end serves to write it in.
std::string written(const Taken &argument) {
  const size_t start = begin_value();
  argument.show(argument.address), end_value(start);
  Channel &channel = *output.channel;
  return {channel.text + start, channel.text + std::exchange(channel.end, start)};
}

}  // namespace

// The copies of a function share its `content`, whose `text` and `whole` are the calls so far and their number.
const Json &answer(const Json &function, std::initializer_list<Taken> arguments, bool is_truth) {
  Json &content = *function.content;
  const size_t count = std::min<size_t>(content.member("takes")->whole, arguments.size());
  std::string taken;
  long sum = 0, first = 0;
  for (size_t index = 0; index < count; ++index) {
    const std::string text = written(arguments.begin()[index]);
    const char *cursor = text.c_str();
    sum += weight_of(parse_json(cursor));
    if (!index) first = sum;
    taken += index ? "," + text : text;
  }
  if (content.whole++ < MOST_NOTED) content.text += (content.whole > 1 ? ",[" : "[") + taken + "]";
  if (const Json *results = content.member("gives")) return results->items[sum % results->items.size()];
  static const Json signs[] = {{Json::Kind::number, -1, -1}, {Json::Kind::number, 0, 0}, {Json::Kind::number, 1, 1}};
  const long second = sum - first;
  return signs[1 + (is_truth ? first < second : (first > second) - (first < second))];
}

void expect_results(const Json &function, Loader load) {
  const Json *results = function.content->member("gives");
  if (!results) return expect(strain_of(load, nullptr, {Json::Kind::number, 1, 1}) < LOSSY, function);
  for (const Json &each : results->items) expect(strain_of(load, nullptr, each) < LOSSY, function);
}

void put_called(const Json &function) {
  put("{\"called\":["), put(function.content->text), put("]}");
}

}  // namespace ruler
