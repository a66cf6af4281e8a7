// Whether a 3x3 matrix is positive definite.
#pragma once

#include "sdsrm_controllers/geometry.hpp"

namespace sdsrm_controllers {

// Relative. It lets through a matrix that rounding has made asymmetric.
inline constexpr double kSymmetryTolerance = 1e-6;

// Eigen's Cholesky takes a pivot that has overflowed to NaN for a positive one.
inline bool has_positive_pivots(const Matrix3& m) noexcept {
  if (!(m(0, 0) > 0.0)) {
    return false;
  }
  const double second = m(1, 1) - m(1, 0) * m(1, 0) / m(0, 0);
  const double coupling = m(2, 1) - m(2, 0) * m(1, 0) / m(0, 0);
  return second > 0.0 && m(2, 2) - m(2, 0) * m(2, 0) / m(0, 0) - coupling * coupling / second > 0.0;
}

inline bool is_spd(const Matrix3& matrix) noexcept {
  const double asymmetry = 0.5 * (matrix - matrix.transpose()).cwiseAbs().sum();
  return asymmetry <= kSymmetryTolerance * matrix.trace() && has_positive_pivots(matrix);
}

}  // namespace sdsrm_controllers
