// Converts HDR and wide gamuts to BT.709 of eight bits, and lets other frames through as they are.
// The setting `primaries` names primaries that the output can state, which are left unconverted.
#include <algorithm>
#include <future>
#include <numeric>

#include "containers/elements.h"
#include "containers/pixel_reader.h"
#include "containers/raw_video.h"
#include "containers/transform.h"

namespace gstnode::containers {
namespace {

// Fewer rows are not worth a thread.
constexpr int kFewestRowsInBand = 64;
constexpr int kMostBands = 16;

// From the R'G'B' of BT.709 to its Y'CbCr, in eight bits and less their offsets.
constexpr Matrix kToYuv = {
    {{46.559F, 156.629F, 15.812F}, {-25.664F, -86.336F, 112.0F}, {112.0F, -101.730F, -10.270F}}};

// An ordered dither, so that a smooth sky does not come out in bands.
const Levels& DitherOfRow(int y) {
  static const std::array<Levels, 4> rows = [] {
    constexpr std::array<int, 16> kBayer = {0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5};
    std::array<Levels, 4> made{};
    for (int row = 0; row < 4; ++row)
      for (int i = 0; i < kBlock; ++i)
        made[row][i] = (static_cast<float>(kBayer[4 * row + i % 4]) + 0.5F) / 16;
    return made;
  }();
  return rows[y % 4];
}

using Bytes = std::array<std::uint8_t, kBlock>;

Bytes Quantized(const Levels& levels, float scale, float offset, int y) {
  const Levels& dither = DitherOfRow(y);
  Bytes bytes;
  for (int i = 0; i < kBlock; ++i) {
    const auto code = static_cast<std::int16_t>(levels[i] * scale + offset + dither[i]);
    bytes[i] = static_cast<std::uint8_t>(std::clamp<std::int16_t>(code, 0, 255));
  }
  return bytes;
}

std::uint8_t* PlaceIn(const AVFrame& frame, int plane, int byte, int y) {
  return frame.data[plane] + std::ptrdiff_t{y} * frame.linesize[plane] + byte;
}

// Maps each pixel by itself, to RGB or RGBA.
void MapToRgb(const PixelReader& from, const ColorMapping& mapping, int y, AVFrame& to) {
  const int parts = from.HasAlpha() ? 4 : 3;
  for (int x = 0; x < to.width; x += kBlock) {
    Block block = from.ReadRgb(x, y);
    mapping.Apply(block);
    for (int part = 0; part < parts; ++part) {
      const Bytes bytes = Quantized(part < 3 ? block[part] : from.ReadLevels(3, x, y), 255, 0, y);
      std::uint8_t* into = PlaceIn(to, 0, x * parts + part, y);
      for (std::ptrdiff_t i = 0; i < std::min(kBlock, to.width - x); ++i)
        into[i * parts] = bytes[i];
    }
  }
}

// For 4:2:0, where each 2×2 square of pixels shares its chroma. The colour is mapped once, at the
// square's mean luma, and each pixel then differs from the mean by as much as a grey of its own
// luma would. This is exact for greys and for flat areas, and takes a third of the time.
class SquareMapper {
 public:
  SquareMapper(const PixelReader& from, const ColorMapping& mapping)
      : from_(from), mapping_(mapping), largest_(from.LargestCode()) {
    for (int first = 0; first <= 4 * largest_; first += kBlock) {
      PixelReader::Codes sums;
      std::iota(sums.begin(), sums.end(), first);
      const Levels lumas = Mapped({from.LevelsOf(0, sums, 4), {}, {}})[0];
      greys_.insert(greys_.end(), lumas.begin(), lumas.end());
    }
  }

  // Two rows, from an even one on.
  void Map(int y, AVFrame& to) const {
    for (int x = 0; x < to.width; x += 2 * kBlock) {
      std::array<std::array<std::uint16_t, std::size_t{2} * kBlock>, 2> rows;
      for (int i = 0; i < 4; ++i) {
        const PixelReader::Codes codes = from_.ReadCodes(0, x + i % 2 * kBlock, y + i / 2);
        std::uint16_t* into = rows[i / 2].data() + std::ptrdiff_t{i % 2} * kBlock;
        // A damaged video can have more bits than it says.
        for (int at = 0; at < kBlock; ++at) into[at] = codes[at] & largest_;
      }
      PixelReader::Codes sums;
      for (std::size_t i = 0; i < kBlock; ++i)
        sums[i] = rows[0][2 * i] + rows[0][2 * i + 1] + rows[1][2 * i] + rows[1][2 * i + 1];
      const auto chroma = [&](int plane) {
        return from_.LevelsOf(plane, from_.ReadCodes(plane, x / 2, y / 2));
      };
      Block means = Mapped({from_.LevelsOf(0, sums, 4), chroma(1), chroma(2)});
      const int count = std::min(2 * kBlock, to.width - x);
      for (int plane = 1; plane < 3; ++plane)
        std::copy_n(Quantized(means[plane], 1, 128, y / 2).begin(), (count + 1) / 2,
                    PlaceIn(to, plane, x / 2, y / 2));

      const float* greys = greys_.data();
      for (int i = 0; i < kBlock; ++i) means[0][i] -= greys[sums[i]];
      for (int down = 0; down < 2 && y + down < to.height; ++down) {
        for (int first = 0; first < count; first += kBlock) {
          Levels lumas;
          for (int i = 0; i < kBlock; i += 2) {
            const float tint = means[0][(first + i) / 2];
            lumas[i] = greys[std::size_t{4} * rows[down][first + i]] + tint;
            lumas[i + 1] = greys[std::size_t{4} * rows[down][first + i + 1]] + tint;
          }
          std::copy_n(Quantized(lumas, 1, 16, y + down).begin(), std::min(kBlock, count - first),
                      PlaceIn(to, 0, x + first, y + down));
        }
      }
    }
  }

 private:
  Block Mapped(Block block) const {
    from_.ToRgb(block);
    mapping_.Apply(block);
    Multiply(kToYuv, block);
    return block;
  }

  const PixelReader& from_;
  const ColorMapping& mapping_;
  const std::uint16_t largest_;
  // The mapped luma of each grey, indexed by the sum of four luma codes.
  std::vector<float> greys_;
};

// Calls `work` for every `step`th row, on as many threads as suit.
template <class Work>
void ForRows(int height, int step, const Work& work) {
  const int processors = std::min(static_cast<int>(g_get_num_processors()), kMostBands);
  const int rows = (height / std::clamp(height / kFewestRowsInBand, 1, processors) + 2) & ~1;
  const auto do_band = [&](int first) {
    for (int y = first; y < std::min(first + rows, height); y += step) work(y);
  };
  // Each future waits for its thread as it is destroyed.
  std::vector<std::future<void>> others;
  for (int first = rows; first < height; first += rows)
    others.push_back(std::async(std::launch::async, do_band, first));
  do_band(0);
}

Frame Mapped(const AVFrame& frame, const ColorMapping& mapping) {
  const PixelReader from(frame);
  const bool is_yuv = from.IsSubsampled() && !from.HasAlpha();
  Frame to = NewPicture(is_yuv            ? AV_PIX_FMT_YUV420P
                        : from.HasAlpha() ? AV_PIX_FMT_RGBA
                                          : AV_PIX_FMT_RGB24,
                        frame.width, frame.height);
  Checked(av_frame_copy_props(to.get(), &frame));
  while (to->nb_side_data > 0) av_frame_remove_side_data(to.get(), to->side_data[0]->type);
  to->colorspace = is_yuv ? AVCOL_SPC_BT709 : AVCOL_SPC_RGB;
  to->color_range = is_yuv ? AVCOL_RANGE_MPEG : AVCOL_RANGE_JPEG;
  to->color_primaries = AVCOL_PRI_BT709;
  to->color_trc = AVCOL_TRC_BT709;

  if (is_yuv) {
    const SquareMapper squares(from, mapping);
    ForRows(frame.height, 2, [&](int y) { squares.Map(y, *to); });
  } else {
    ForRows(frame.height, 1, [&](int y) { MapToRgb(from, mapping, y, *to); });
  }
  return to;
}

class ToneMap : public Transform {
 public:
  ToneMap(GstElement* element, const Fields& settings)
      : Transform(element, settings), kept_primaries_(settings.Text("primaries")) {}

  void Add(Output input) override {
    Frame frame = VideoFrameOf(input);
    const std::optional<ColorSource> source = ColorSourceOf(*frame, kept_primaries_);
    if (source) {
      if (!mapping_ || !(mapping_->source() == *source))
        mapping_ = std::make_unique<ColorMapping>(*source);
      const GstVideoInfo info = VideoInfoOf(input);
      input = mapped_.Wrap(Mapped(*frame, *mapping_), {info.fps_n, info.fps_d});
    }
    frame.reset();
    Push(std::move(input));
  }

 private:
  const std::string kept_primaries_;
  std::unique_ptr<ColorMapping> mapping_;
  VideoBuffers mapped_;
};

}  // namespace

GType ToneMapType() {
  static const TransformClass own = {"GstNodeContainerToneMap", "Converts HDR to BT.709",
                                     MakeTransform<ToneMap>};
  static const GType type = RegisterTransform(own);
  return type;
}

}  // namespace gstnode::containers
