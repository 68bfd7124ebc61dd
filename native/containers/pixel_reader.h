#pragma once

#include "containers/color_mapping.h"

namespace gstnode::containers {

// Reads a frame of any format that a buffer can have, a block at a time. What lies past the edge of
// the picture repeats that edge.
class PixelReader {
 public:
  using Codes = std::array<std::uint16_t, kBlock>;

  // Throws if its matrix is not known.
  explicit PixelReader(const AVFrame& frame);

  bool HasAlpha() const { return (traits_.flags & AV_PIX_FMT_FLAG_ALPHA) != 0; }
  // Whether chroma is subsampled vertically, as in 4:2:0.
  bool IsSubsampled() const { return traits_.log2_chroma_h > 0; }
  int LargestCode() const { return (1 << traits_.comp[0].depth) - 1; }

  // The raw samples of one component. `x` and `y` count samples, not pixels.
  Codes ReadCodes(int component, int x, int y) const;
  // Scales codes to [0, 1], or [-0.5, 0.5] for chroma. Each code may be a sum of `count` samples.
  Levels LevelsOf(int component, const Codes& codes, int count = 1) const;
  // From the levels of the first three components to R'G'B'.
  void ToRgb(Block& block) const;

  // One of the components of each pixel.
  Levels ReadLevels(int component, int x, int y) const;
  Block ReadRgb(int x, int y) const;

 private:
  bool IsChroma(int component) const { return is_yuv_ && (component == 1 || component == 2); }

  const AVFrame& frame_;
  const AVPixFmtDescriptor& traits_;
  bool is_yuv_;
  Matrix matrix_;
};

}  // namespace gstnode::containers
