#include "containers/decoded_picture.h"

#include <algorithm>

#include "containers/raw_video.h"

namespace gstnode::containers {
namespace {

// Players take a picture with more rows than this for BT.709, and a smaller one for BT.601.
constexpr int kTallestStandardDefinition = 576;

bool IsGray(const AVPixFmtDescriptor& traits) {
  return traits.nb_components <= 2 && (traits.flags & AV_PIX_FMT_FLAG_PAL) == 0;
}

bool IsRgb(const AVPixFmtDescriptor& traits) {
  return (traits.flags & (AV_PIX_FMT_FLAG_RGB | AV_PIX_FMT_FLAG_PAL)) != 0 ||
         g_str_has_prefix(traits.name, "xyz");
}

// The buffer pixel format that loses least. YUV stays YUV, and keeps its matrix.
AVPixelFormat NearestFormat(const AVPixFmtDescriptor& traits) {
  const int depth = traits.comp[0].depth;
  const bool has_alpha = (traits.flags & AV_PIX_FMT_FLAG_ALPHA) != 0;
  if (IsGray(traits) && !has_alpha) return depth > 8 ? AV_PIX_FMT_GRAY16LE : AV_PIX_FMT_GRAY8;
  if (IsRgb(traits) || IsGray(traits)) {
    if (depth <= 8) return has_alpha ? AV_PIX_FMT_RGBA : AV_PIX_FMT_RGB24;
    return has_alpha || depth > 12 ? AV_PIX_FMT_RGBA64LE : AV_PIX_FMT_GBRP12LE;
  }
  if (has_alpha) return AV_PIX_FMT_YUVA444P10LE;
  return depth > 8 ? AV_PIX_FMT_YUV444P12LE : AV_PIX_FMT_YUV444P;
}

// FFmpeg's yuvj formats are aliases of the yuv ones that also imply full range.
AVPixelFormat WithoutRange(AVPixelFormat format) {
  std::string name = av_get_pix_fmt_name(format);
  return name.rfind("yuvj", 0) == 0 ? av_get_pix_fmt(name.erase(3, 1).c_str()) : format;
}

}  // namespace

DecodedPictures::DecodedPictures(const Demuxer& demuxer)
    : pixel_aspect_(demuxer.stream().sample_aspect_ratio),
      usual_matrix_(demuxer.stream().codecpar->height > kTallestStandardDefinition
                        ? AVCOL_SPC_BT709
                        : AVCOL_SPC_SMPTE170M),
      has_unused_alpha_(HasUnusedAlpha(demuxer.container(), demuxer.stream())) {
  for (auto& [type, bytes] : SideDataOf(demuxer.stream())) {
    for (const auto& [of_stream, of_frame] : kHdrSideData)
      if (type == of_stream) lasting_[of_frame] = bytes;
    if (type == AV_PKT_DATA_ICC_PROFILE) lasting_[AV_FRAME_DATA_ICC_PROFILE] = bytes;
  }
}

Frame DecodedPictures::Complete(const AVFrame& decoded) {
  Frame frame(Allocated(av_frame_clone(&decoded)));
  const auto format = static_cast<AVPixelFormat>(decoded.format);
  const AVPixFmtDescriptor& traits = *av_pix_fmt_desc_get(format);
  frame->format = WithoutRange(format);
  // A decoder can keep a yuvj format when the range changes midway.
  const bool is_usually_full = IsGray(traits) || WithoutRange(format) != format;
  const bool is_full_range = decoded.color_range == AVCOL_RANGE_UNSPECIFIED
                                 ? is_usually_full
                                 : decoded.color_range == AVCOL_RANGE_JPEG;
  // Buffers with a palette or big-endian samples are only meant as input to encoders.
  if (!IsPassedAsItIs(frame->format) || format == AV_PIX_FMT_PAL8 || format == AV_PIX_FMT_RGBA64BE)
    frame = Converted(*frame);
  DropNeedlessAlpha(*frame);
  frame->color_range = is_full_range ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
  if (IsRgb(*av_pix_fmt_desc_get(static_cast<AVPixelFormat>(frame->format)))) {
    frame->colorspace = AVCOL_SPC_RGB;
    frame->color_range = AVCOL_RANGE_JPEG;
  } else if (!StatesMatrix(frame->colorspace)) {
    frame->colorspace = IsHdr(frame->color_trc) ? AVCOL_SPC_BT2020_NCL : usual_matrix_;
  }
  if (IsHdr(frame->color_trc) && frame->color_primaries == AVCOL_PRI_UNSPECIFIED)
    frame->color_primaries = AVCOL_PRI_BT2020;
  if (pixel_aspect_.num > 0) frame->sample_aspect_ratio = pixel_aspect_;
  KeepColorData(*frame);
  return frame;
}

Frame DecodedPictures::Converted(const AVFrame& frame) {
  const auto format = static_cast<AVPixelFormat>(frame.format);
  const AVPixelFormat target = NearestFormat(*av_pix_fmt_desc_get(format));
  Frame converted = NewPicture(target, frame.width, frame.height);
  Checked(av_frame_copy_props(converted.get(), &frame));
  const Complaints complaints;
  converter_.reset(sws_getCachedContext(
      converter_.release(), frame.width, frame.height, format, frame.width, frame.height, target,
      SWS_BICUBIC | SWS_ACCURATE_RND | SWS_FULL_CHR_H_INT, nullptr, nullptr, nullptr));
  if (!converter_)
    throw Error(GST_STREAM_ERROR_DECODE, std::string("its pixels of ") +
                                             av_get_pix_fmt_name(format) + " cannot be converted");
  Checked(sws_scale(converter_.get(), frame.data, frame.linesize, 0, frame.height, converted->data,
                    converted->linesize));
  return converted;
}

// Every GIF and many PNGs have alpha, often unused. Compositing those over black would take time,
// and in FFmpeg 8.1 would make them a level darker.
void DecodedPictures::DropNeedlessAlpha(AVFrame& frame) {
  if (frame.format != AV_PIX_FMT_RGBA && frame.format != AV_PIX_FMT_BGRA) return;
  for (std::ptrdiff_t y = 0; y < frame.height && !has_unused_alpha_ && !has_been_transparent_;
       ++y) {
    const std::uint8_t* row = frame.data[0] + y * frame.linesize[0];
    for (std::ptrdiff_t x = 0; x < frame.width; ++x)
      has_been_transparent_ |= row[4 * x + 3] != 0xff;
  }
  if (!has_been_transparent_)
    frame.format = frame.format == AV_PIX_FMT_RGBA ? AV_PIX_FMT_RGB0 : AV_PIX_FMT_BGR0;
}

// Drops all side data that is not about colour. An encoder would write it out, such as a rotation
// or camera metadata, though it does not apply to the output.
void DecodedPictures::KeepColorData(AVFrame& frame) {
  av_dict_free(&frame.metadata);
  for (int i = frame.nb_side_data; i > 0; i = std::min(i - 1, frame.nb_side_data)) {
    const AVFrameSideData& entry = *frame.side_data[i - 1];
    if (entry.type == AV_FRAME_DATA_DYNAMIC_HDR_PLUS) continue;
    const auto is_same = [&entry](const auto& types) { return types.second == entry.type; };
    if (entry.type == AV_FRAME_DATA_ICC_PROFILE ||
        std::any_of(kHdrSideData.begin(), kHdrSideData.end(), is_same))
      lasting_[entry.type].assign(entry.data, entry.data + entry.size);
    av_frame_remove_side_data(&frame, entry.type);
  }
  for (const auto& [type, bytes] : lasting_) {
    const auto size = static_cast<int>(bytes.size());
    std::copy_n(bytes.data(), size, Allocated(av_frame_new_side_data(&frame, type, size))->data);
  }
}

}  // namespace gstnode::containers
