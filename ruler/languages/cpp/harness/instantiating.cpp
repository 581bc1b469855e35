// A plugin for g++, loaded only to precompile the prelude. It adds `#pragma ruler instantiate`.
//
// g++ leaves the templates that inline functions use to the end of a unit, and writes a precompiled header
// before that. So every program would instantiate the library's anew, which is two fifths of a small compile.
// The plugin headers are seldom installed, so the two functions of g++'s that this needs are declared here.
struct cpp_reader;
void c_register_pragma(const char *space, const char *name, void (*handler)(cpp_reader *));
void instantiate_pending_templates(int retries);

int plugin_is_GPL_compatible;

extern "C" int plugin_init(void *, void *) {
  c_register_pragma("ruler", "instantiate", [](cpp_reader *) { instantiate_pending_templates(0); });
  return 0;
}
