#pragma once

#include "kernels/base/vec3.hpp"

namespace sphbench {

/// A 3 x 3 matrix of scalars or of SIMD batches, as its rows.
template <class T>
struct Mat3 {
  Vec3<T> x{}, y{}, z{};

  static Mat3 diagonal(const T& value) {
    const T zero(0);
    return {{value, zero, zero}, {zero, value, zero}, {zero, zero, value}};
  }
  static Mat3 identity() { return diagonal(T(1)); }

  Vec3<T>& operator[](int row) { return row == 0 ? x : (row == 1 ? y : z); }
  const Vec3<T>& operator[](int row) const { return row == 0 ? x : (row == 1 ? y : z); }

  friend Mat3 operator+(const Mat3& a, const Mat3& b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
  friend Mat3 operator-(const Mat3& a, const Mat3& b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
  friend Mat3 operator*(const T& s, const Mat3& a) { return {s * a.x, s * a.y, s * a.z}; }
  friend Vec3<T> operator*(const Mat3& a, const Vec3<T>& v) {
    return {dot(a.x, v), dot(a.y, v), dot(a.z, v)};
  }
  friend Mat3 operator*(const Mat3& a, const Mat3& b) {
    const auto row = [&](const Vec3<T>& r) { return r.x * b.x + r.y * b.y + r.z * b.z; };
    return {row(a.x), row(a.y), row(a.z)};
  }
  Mat3& operator+=(const Mat3& other) { return *this = *this + other; }
};

using Mat3d = Mat3<double>;

/// a b^T
template <class T>
Mat3<T> outer(const Vec3<T>& a, const Vec3<T>& b) {
  return {a.x * b, a.y * b, a.z * b};
}

template <class T>
Mat3<T> transposed(const Mat3<T>& a) {
  return {{a.x.x, a.y.x, a.z.x}, {a.x.y, a.y.y, a.z.y}, {a.x.z, a.y.z, a.z.z}};
}

template <class T>
T diagonal_sum(const Mat3<T>& a) {
  return a.x.x + a.y.y + a.z.z;
}

template <class T>
T determinant(const Mat3<T>& a) {
  return dot(a.x, cross(a.y, a.z));
}

template <class T>
Mat3<T> inverse(const Mat3<T>& a) {
  return (T(1) / determinant(a)) *
         transposed(Mat3<T>{cross(a.y, a.z), cross(a.z, a.x), cross(a.x, a.y)});
}

/// The turn about `angle` by its length in radians (Rodrigues' formula).
inline Mat3d rotation_by(const Vec3d& angle) {
  const double size = length(angle);
  if (size == 0) return Mat3d::identity();
  const Vec3d u = angle / size;
  const Mat3d cross_u{{0, -u.z, u.y}, {u.z, 0, -u.x}, {-u.y, u.x, 0}};
  return Mat3d::identity() + std::sin(size) * cross_u + (1 - std::cos(size)) * (cross_u * cross_u);
}

}  // namespace sphbench
