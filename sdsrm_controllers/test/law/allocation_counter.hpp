// Counts heap allocations, whoever makes them: operator new, Eigen or a shared library.
#pragma once

#include <cstddef>

namespace sdsrm_controllers {

/// How many times the calling thread has allocated so far.
std::size_t allocation_count();

}  // namespace sdsrm_controllers
