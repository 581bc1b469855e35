// Compiles the common instances of templates that the prelude declares.
#define RULER_PREBUILT
#include "prelude.hpp"
