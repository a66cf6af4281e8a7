// The warning that a freed arm will stop compensating a payload.
#pragma once

#include <string>

namespace sdsrm_controllers {

/// The upward forces with which an arm stays where it is, in N.
struct Lift {
  double commanded = 0.0;  ///< by the commands' wrench
  double untold = 0.0;     ///< beyond that
};

/// Why a freed arm may drift, in the Python law's words, or "". It allocates.
std::string load_warning(const Lift& lift);

}  // namespace sdsrm_controllers
