#include "files.hpp"

#include <fcntl.h>
#include <unistd.h>

#include "lacks.hpp"
#include "output.hpp"

namespace ruler {

void write_files(const Json &value) {
  if (value.kind != Json::Kind::text)
    for (const Json &each : value.items) write_files(each);
  if (value.tag != Json::Tag::file) return;
  excuse_file(value.text.c_str());
  unlink(value.text.c_str());  // It may be a link to a file of the user's.
  if (value.content->kind == Json::Kind::null) return;
  const int file = openat(AT_FDCWD, value.text.c_str(), O_WRONLY | O_CREAT | O_EXCL, 0644);
  write(file, value.content->text.data(), value.content->text.size());
  close(file);
}

void put_written(const Json &path) {
  static char text[1 << 20];
  const int file = openat(AT_FDCWD, path.text.c_str(), O_RDONLY | O_NONBLOCK);
  const ssize_t length = ::read(file, text, sizeof text);
  close(file);
  put("{\"written\":"), length < 0 ? put("null") : put_quoted({text, size_t(length)}), put("}");
}

}  // namespace ruler
