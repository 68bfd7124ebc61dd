// Converts a frame's colours to standard dynamic range BT.709.
#pragma once

#include <array>
#include <cstring>
#include <optional>
#include <vector>

#include "containers/av.h"

namespace gstnode::containers {

using Matrix = std::array<std::array<float, 3>, 3>;

// The number of pixels processed at a time. Compilers vectorise loops of a fixed length.
inline constexpr int kBlock = 64;
using Levels = std::array<float, kBlock>;
using Block = std::array<Levels, 3>;

void Multiply(const Matrix& matrix, Block& block);

// What has to be known of a frame to convert it.
struct ColorSource {
  enum class Curve { kPq, kHlg, kSrgb, kPower };

  Curve curve = Curve::kPower;
  // For kPower. The default is the gamma of BT.1886, with which video is displayed.
  float gamma = 2.4F;
  // For kPq, in cd/m².
  float peak = 0;
  // From its linear red, green and blue to those of BT.709.
  Matrix gamut{};

  bool operator==(const ColorSource& other) const {
    return curve == other.curve && gamma == other.gamma && peak == other.peak &&
           gamut == other.gamut;
  }
};

// Empty if the frame needs no conversion: it is close enough to BT.709, or has `kept_primaries`,
// which the output will state.
std::optional<ColorSource> ColorSourceOf(const AVFrame& frame, const std::string& kept_primaries);

// A lookup table for a function of linear light. The index is the top bits of the float, so the
// steps are as fine in the shadows as in the highlights: each is a fifth of a per cent.
class LightTable {
 public:
  template <class Function>
  explicit LightTable(const Function& function) : values_(kSize) {
    for (std::int32_t i = 0; i < kSize; ++i) {
      const std::int32_t bits = ((kFirst + i) << kShift) + (1 << (kShift - 1));
      float light = 0;
      std::memcpy(&light, &bits, sizeof light);
      values_[i] = static_cast<float>(function(i == 0 ? kLeast : light));
    }
  }

  void Apply(Levels& levels) const;

 private:
  static constexpr int kShift = 14;
  // From 2^-26, which no screen tells from black, to 2^8 times diffuse white.
  static constexpr float kLeast = 0x1p-26F;
  static constexpr std::int32_t kFirst = (127 - 26) << (23 - kShift);
  static constexpr std::int32_t kSize = (26 + 8) << (23 - kShift);

  std::vector<float> values_;
};

class ColorMapping {
 public:
  explicit ColorMapping(const ColorSource& source);

  const ColorSource& source() const { return source_; }

  // From the source's R'G'B' to that of BT.709, both from 0 to 1.
  void Apply(Block& block) const;

 private:
  ColorSource source_;
  // Linear light for each signal level, where 1 is diffuse white.
  std::vector<float> light_;
  // The gain that an HLG display applies, by scene luminance.
  std::optional<LightTable> system_gain_;
  // The gain that brings a colour into the output's range, by its strongest component.
  std::optional<LightTable> roll_off_;
  LightTable signal_;
};

}  // namespace gstnode::containers
