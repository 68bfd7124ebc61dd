// HDR is converted to display light as in BT.2100, and scaled so that BT.2408's diffuse white is 1.
// Highlights are rolled off by the BT.2390 curve. The curve is applied to the strongest of red,
// green and blue, and the other two follow in proportion, which keeps hue and saturation.
#include "containers/color_mapping.h"

#include <algorithm>
#include <cmath>

namespace gstnode::containers {
namespace {

using Curve = ColorSource::Curve;

// In cd/m².
constexpr double kDiffuseWhite = 203;
constexpr double kUsualPeak = 1000;
constexpr double kPqPeak = 10000;
// Of an HLG display with that peak.
constexpr double kSystemGamma = 1.2;
constexpr int kSignalSteps = 8191;

constexpr double kM1 = 2610.0 / 16384;
constexpr double kM2 = 2523.0 / 32;
constexpr double kC1 = 107.0 / 128;
constexpr double kC2 = 2413.0 / 128;
constexpr double kC3 = 2392.0 / 128;

double PqOf(double nits) {
  const double power = std::pow(nits / kPqPeak, kM1);
  return std::pow((kC1 + kC2 * power) / (1 + kC3 * power), kM2);
}

double NitsOfPq(double signal) {
  const double power = std::pow(signal, 1 / kM2);
  return kPqPeak * std::pow(std::max(power - kC1, 0.0) / (kC2 - kC3 * power), 1 / kM1);
}

double SceneLightOfHlg(double signal) {
  if (signal <= 0.5) return signal * signal / 3;
  return (std::exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12;
}

double LightOf(const ColorSource& source, double signal) {
  if (source.curve == Curve::kPq) return NitsOfPq(signal) / kDiffuseWhite;
  if (source.curve == Curve::kHlg) return SceneLightOfHlg(signal);
  if (source.curve == Curve::kPower) return std::pow(signal, source.gamma);
  return signal <= 0.04045 ? signal / 12.92 : std::pow((signal + 0.055) / 1.055, 2.4);
}

// Video is made for a screen that follows BT.1886, and a still image for one of sRGB.
double SignalOf(const ColorSource& source, double light) {
  light = std::min(light, 1.0);
  const bool is_video = source.curve != Curve::kSrgb && source.gamma == ColorSource().gamma;
  if (is_video) return std::pow(light, 1 / 2.4);
  return light <= 0.0031308 ? light * 12.92 : 1.055 * std::pow(light, 1 / 2.4) - 0.055;
}

// BT.2390's curve from the usual peak down to diffuse white, which itself comes out at 90% of the
// signal. For a brighter master that curve would darken white too, so what lies above white is
// first squeezed into the usual range.
double RolledOff(double light, double peak) {
  const double top = PqOf(kUsualPeak);
  const double white = PqOf(kDiffuseWhite);
  double signal = PqOf(std::min(light * kDiffuseWhite, peak));
  if (const double above = signal - white; above > 0)
    signal = white + above / (1 + above * (1 / (top - white) - 1 / (PqOf(peak) - white)));
  const double knee = 1.5 * white - 0.5 * top;
  if (signal <= knee) return light;
  const double t = (signal - knee) / (top - knee);
  const double rolled = (2 * t * t * t - 3 * t * t + 1) * knee +
                        (t * t * t - 2 * t * t + t) * (top - knee) +
                        (3 * t * t - 2 * t * t * t) * white;
  return NitsOfPq(rolled) / kDiffuseWhite;
}

float Larger(float one, float other) { return one > other ? one : other; }

void Scale(Block& block, const Levels& given) {
  const Levels gains = given;
  for (Levels& levels : block)
    for (int i = 0; i < kBlock; ++i) levels[i] *= gains[i];
}

}  // namespace

void Multiply(const Matrix& matrix, Block& block) {
  // A local copy cannot alias the memory that the loop writes to.
  const Matrix m = matrix;
  for (int i = 0; i < kBlock; ++i) {
    const float a = block[0][i];
    const float b = block[1][i];
    const float c = block[2][i];
    block[0][i] = m[0][0] * a + m[0][1] * b + m[0][2] * c;
    block[1][i] = m[1][0] * a + m[1][1] * b + m[1][2] * c;
    block[2][i] = m[2][0] * a + m[2][1] * b + m[2][2] * c;
  }
}

void LightTable::Apply(Levels& levels) const {
  std::array<std::int32_t, kBlock> places;
  for (int i = 0; i < kBlock; ++i) {
    std::int32_t bits = 0;
    std::memcpy(&bits, &levels[i], sizeof bits);
    // Negative light, of a colour that BT.709 lacks, has a negative index too.
    places[i] = std::clamp((bits >> kShift) - kFirst, 0, kSize - 1);
  }
  const float* values = values_.data();
  for (int i = 0; i < kBlock; ++i) levels[i] = values[places[i]];
}

ColorMapping::ColorMapping(const ColorSource& source)
    : source_(source),
      light_(kSignalSteps + 1),
      signal_([&source](double light) { return SignalOf(source, light); }) {
  for (int i = 0; i <= kSignalSteps; ++i)
    light_[i] = static_cast<float>(LightOf(source, static_cast<double>(i) / kSignalSteps));
  if (source.curve == Curve::kHlg) {
    system_gain_.emplace([](double luminance) {
      return kUsualPeak / kDiffuseWhite * std::pow(luminance, kSystemGamma - 1);
    });
  }
  if (source.curve == Curve::kHlg || source.curve == Curve::kPq) {
    const double peak = std::clamp<double>(source.peak, kUsualPeak, kPqPeak);
    roll_off_.emplace([peak](double light) { return RolledOff(light, peak) / light; });
  }
}

void ColorMapping::Apply(Block& block) const {
  const float* light = light_.data();
  for (Levels& levels : block) {
    std::array<std::int32_t, kBlock> places;
    for (int i = 0; i < kBlock; ++i) {
      // Rounded by hand, since compilers do not vectorise lround.
      const int halves = static_cast<int>(levels[i] * (2 * kSignalSteps));
      places[i] = std::clamp((halves + 1) >> 1, 0, kSignalSteps);
    }
    for (int i = 0; i < kBlock; ++i) levels[i] = light[places[i]];
  }
  Multiply(source_.gamut, block);
  const auto& [red, green, blue] = block;
  Levels gains;
  if (system_gain_) {
    for (int i = 0; i < kBlock; ++i)
      gains[i] = 0.2126F * red[i] + 0.7152F * green[i] + 0.0722F * blue[i];
    system_gain_->Apply(gains);
    Scale(block, gains);
  }
  if (roll_off_) {
    for (int i = 0; i < kBlock; ++i) gains[i] = Larger(Larger(red[i], green[i]), blue[i]);
    roll_off_->Apply(gains);
    Scale(block, gains);
  }
  for (Levels& levels : block) signal_.Apply(levels);
}

}  // namespace gstnode::containers
