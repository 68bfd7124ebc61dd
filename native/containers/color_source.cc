// Reads what a frame says of its colours: its tags, or the ICC profile of a photo.
#include <gst/video/video.h>

#include <algorithm>
#include <cmath>
#include <string_view>

#include "containers/color_mapping.h"

extern "C" {
#include <libavutil/intreadwrite.h>
#include <libavutil/mastering_display_metadata.h>
}

namespace gstnode::containers {
namespace {

// What sRGB's own profile has for its red, green and blue: a column of XYZ under D50 for each.
constexpr Matrix kSrgbColorants = {{{0.43607F, 0.38515F, 0.14307F},
                                    {0.22249F, 0.71687F, 0.06061F},
                                    {0.01392F, 0.09708F, 0.71410F}}};
constexpr Matrix kIdentity = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
// The primaries of BT.601 are this near to those of BT.709, and players show them alike.
constexpr float kLargestIgnoredMix = 0.07F;

Matrix Product(const Matrix& left, const Matrix& right) {
  Matrix product{};
  for (int row = 0; row < 3; ++row)
    for (int column = 0; column < 3; ++column)
      for (int i = 0; i < 3; ++i) product[row][column] += left[row][i] * right[i][column];
  return product;
}

Matrix Inverse(const Matrix& m) {
  const auto cofactor = [&m](int row, int column) {
    const auto at = [&](int down, int across) {
      return m[(row + down) % 3][(column + across) % 3];
    };
    return at(1, 1) * at(2, 2) - at(1, 2) * at(2, 1);
  };
  const float determinant =
      m[0][0] * cofactor(0, 0) + m[0][1] * cofactor(0, 1) + m[0][2] * cofactor(0, 2);
  Matrix inverse{};
  for (int row = 0; row < 3; ++row)
    for (int column = 0; column < 3; ++column)
      inverse[column][row] = cofactor(row, column) / determinant;
  return inverse;
}

// The XYZ of each primary, scaled so that the three add up to D65.
Matrix ColorantsOf(GstVideoColorPrimaries primaries) {
  const GstVideoColorPrimariesInfo& p = *gst_video_color_primaries_get_info(primaries);
  const std::array<std::array<double, 2>, 3> places = {{{p.Rx, p.Ry}, {p.Gx, p.Gy}, {p.Bx, p.By}}};
  Matrix colorants{};
  for (int i = 0; i < 3; ++i) {
    colorants[0][i] = static_cast<float>(places[i][0]);
    colorants[1][i] = static_cast<float>(places[i][1]);
    colorants[2][i] = static_cast<float>(1 - places[i][0] - places[i][1]);
  }
  const Matrix strengths = Product(Inverse(colorants), {{{0.95046F}, {1}, {1.08906F}}});
  for (auto& row : colorants)
    for (int i = 0; i < 3; ++i) row[i] *= strengths[i][0];
  return colorants;
}

bool IsWide(const Matrix& gamut) {
  for (int row = 0; row < 3; ++row)
    for (int column = 0; column < 3; ++column)
      if (std::abs(gamut[row][column] - kIdentity[row][column]) > kLargestIgnoredMix) return true;
  return false;
}

// The first `size` bytes of one of a profile's tags, or null.
const std::uint8_t* TagOf(const AVFrameSideData& profile, std::string_view name, std::size_t size) {
  constexpr std::size_t kTable = 132;
  constexpr std::size_t kEntry = 12;
  const auto whole = static_cast<std::size_t>(profile.size);
  if (whole < kTable) return nullptr;
  const std::size_t count =
      std::min<std::size_t>(AV_RB32(profile.data + kTable - 4), (whole - kTable) / kEntry);
  for (const std::uint8_t* entry = profile.data + kTable;
       entry < profile.data + kTable + count * kEntry; entry += kEntry) {
    const std::size_t offset = AV_RB32(entry + 4);
    if (std::equal(name.begin(), name.end(), entry) && offset <= whole - size)
      return profile.data + offset;
  }
  return nullptr;
}

float FixedPointAt(const std::uint8_t* bytes) {
  return static_cast<float>(static_cast<std::int32_t>(AV_RB32(bytes))) / 65536;
}

// Cameras write profiles of three primaries and a curve, such as Display P3 and Adobe RGB. A curve
// that is not a plain power function is treated as sRGB's.
std::optional<ColorSource> SourceOfProfile(const AVFrameSideData& profile) {
  Matrix colorants{};
  int column = 0;
  for (const char* name : {"rXYZ", "gXYZ", "bXYZ"}) {
    const std::uint8_t* tag = TagOf(profile, name, 20);
    if (tag == nullptr) return {};
    for (std::ptrdiff_t row = 0; row < 3; ++row)
      colorants[row][column] = FixedPointAt(tag + 8 + 4 * row);
    ++column;
  }
  ColorSource source;
  source.gamut = Product(Inverse(kSrgbColorants), colorants);
  float gamma = 0;
  if (const std::uint8_t* curve = TagOf(profile, "gTRC", 16)) {
    const std::uint32_t kind = AV_RB32(curve + 8);
    if (std::equal(curve, curve + 4, "curv") && kind <= 1)
      gamma = kind == 0 ? 1 : static_cast<float>(AV_RB16(curve + 12)) / 256;
    if (std::equal(curve, curve + 4, "para") && kind == 0) gamma = FixedPointAt(curve + 12);
  }
  const bool is_power = gamma >= 1 && gamma <= 3;
  source.curve = is_power ? ColorSource::Curve::kPower : ColorSource::Curve::kSrgb;
  if (is_power) source.gamma = gamma;
  return source;
}

// MaxCLL (the brightest pixel) if it is stated, and otherwise the mastering display's peak.
float PeakOf(const AVFrame& frame) {
  const auto* light = SideDataIn<AVContentLightMetadata>(frame, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL);
  if (light != nullptr && light->MaxCLL > 0) return static_cast<float>(light->MaxCLL);
  const auto* display =
      SideDataIn<AVMasteringDisplayMetadata>(frame, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA);
  const bool has_peak =
      display != nullptr && display->has_luminance != 0 && display->max_luminance.den > 0;
  return has_peak ? static_cast<float>(av_q2d(display->max_luminance)) : 0;
}

ColorSource SourceOfTags(const AVFrame& frame, const std::string& kept_primaries) {
  ColorSource source;
  if (frame.color_trc == AVCOL_TRC_SMPTE2084) {
    source.curve = ColorSource::Curve::kPq;
    source.peak = PeakOf(frame);
  }
  if (frame.color_trc == AVCOL_TRC_ARIB_STD_B67) source.curve = ColorSource::Curve::kHlg;
  if (frame.color_trc == AVCOL_TRC_IEC61966_2_1) source.curve = ColorSource::Curve::kSrgb;
  if (frame.color_trc == AVCOL_TRC_LINEAR) source.gamma = 1;
  const GstVideoColorPrimaries primaries =
      gst_video_color_primaries_from_iso(frame.color_primaries);
  const bool stays = primaries == GST_VIDEO_COLOR_PRIMARIES_UNKNOWN ||
                     kept_primaries == av_color_primaries_name(frame.color_primaries);
  source.gamut = stays ? kIdentity
                       : Product(Inverse(ColorantsOf(GST_VIDEO_COLOR_PRIMARIES_BT709)),
                                 ColorantsOf(primaries));
  return source;
}

}  // namespace

std::optional<ColorSource> ColorSourceOf(const AVFrame& frame, const std::string& kept_primaries) {
  const AVFrameSideData* profile = av_frame_get_side_data(&frame, AV_FRAME_DATA_ICC_PROFILE);
  const bool is_hdr = IsHdr(frame.color_trc);
  const bool has_profile = profile != nullptr && !is_hdr && kept_primaries.empty();
  const ColorSource source = (has_profile ? SourceOfProfile(*profile) : std::nullopt)
                                 .value_or(SourceOfTags(frame, kept_primaries));
  // libswscale has no matrix for YCgCo.
  const bool is_usual = !is_hdr && source.gamma > 1 && frame.colorspace != AVCOL_SPC_YCGCO;
  if (is_usual && !IsWide(source.gamut)) return {};
  return source;
}

}  // namespace gstnode::containers
