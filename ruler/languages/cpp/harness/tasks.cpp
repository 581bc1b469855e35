// Linked into a traced program. A trace is one line of steps, so a task of `std::async` runs as it is started.
#include <pthread.h>

#include <cstring>
#include <system_error>
#include <thread>
#include <typeinfo>

// The library's way to start any thread. A task's is still made, so that there is one to join.
void std::thread::_M_start_thread(_State_ptr state, void (*)()) {
  if (strstr(typeid(*state).name(), "_Async_state")) state->_M_run(), state.reset();
  const auto run = [](void *given) -> void * {
    if (const _State_ptr own{static_cast<_State *>(given)}) own->_M_run();
    return nullptr;
  };
  if (const int error = pthread_create(&_M_id._M_thread, nullptr, run, state.get()))
    throw system_error(error, generic_category());
  state.release();
}
