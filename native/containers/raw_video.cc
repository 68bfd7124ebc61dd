#include "containers/raw_video.h"

#include <algorithm>
#include <array>

namespace gstnode::containers {
namespace {

// The formats that are common enough to be worth passing on as they are.
GstVideoFormat VideoFormatOf(int format) {
  switch (format) {
    case AV_PIX_FMT_YUV420P:
    case AV_PIX_FMT_YUVJ420P:
      return GST_VIDEO_FORMAT_I420;
    case AV_PIX_FMT_YUV422P:
    case AV_PIX_FMT_YUVJ422P:
      return GST_VIDEO_FORMAT_Y42B;
    case AV_PIX_FMT_YUV444P:
    case AV_PIX_FMT_YUVJ444P:
      return GST_VIDEO_FORMAT_Y444;
    case AV_PIX_FMT_YUVA420P:
      return GST_VIDEO_FORMAT_A420;
    case AV_PIX_FMT_YUV420P10LE:
      return GST_VIDEO_FORMAT_I420_10LE;
    case AV_PIX_FMT_YUV422P10LE:
      return GST_VIDEO_FORMAT_I422_10LE;
    case AV_PIX_FMT_YUV444P10LE:
      return GST_VIDEO_FORMAT_Y444_10LE;
    case AV_PIX_FMT_YUV444P12LE:
      return GST_VIDEO_FORMAT_Y444_12LE;
    case AV_PIX_FMT_YUVA444P10LE:
      return GST_VIDEO_FORMAT_A444_10LE;
    case AV_PIX_FMT_RGB24:
      return GST_VIDEO_FORMAT_RGB;
    case AV_PIX_FMT_BGR24:
      return GST_VIDEO_FORMAT_BGR;
    case AV_PIX_FMT_RGBA:
      return GST_VIDEO_FORMAT_RGBA;
    case AV_PIX_FMT_BGRA:
      return GST_VIDEO_FORMAT_BGRA;
    case AV_PIX_FMT_RGBA64LE:
      return GST_VIDEO_FORMAT_RGBA64_LE;
    case AV_PIX_FMT_GRAY8:
      return GST_VIDEO_FORMAT_GRAY8;
    case AV_PIX_FMT_GRAY16LE:
      return GST_VIDEO_FORMAT_GRAY16_LE;
    default:
      return GST_VIDEO_FORMAT_UNKNOWN;
  }
}

// The one of those that loses least of another format. YUV stays YUV, and so keeps its matrix.
AVPixelFormat NearestKnownFormat(AVPixelFormat format) {
  const AVPixFmtDescriptor& traits = *av_pix_fmt_desc_get(format);
  const bool is_deep = traits.comp[0].depth > 8;
  const bool has_alpha = (traits.flags & AV_PIX_FMT_FLAG_ALPHA) != 0;
  const bool is_rgb = (traits.flags & (AV_PIX_FMT_FLAG_RGB | AV_PIX_FMT_FLAG_PAL)) != 0;
  if (!is_rgb && traits.nb_components == 1) return is_deep ? AV_PIX_FMT_GRAY16LE : AV_PIX_FMT_GRAY8;
  if (is_rgb || traits.nb_components == 2) return is_deep ? AV_PIX_FMT_RGBA64LE : AV_PIX_FMT_RGBA;
  if (has_alpha) return AV_PIX_FMT_YUVA444P10LE;
  if (g_str_has_prefix(traits.name, "yuvj")) return AV_PIX_FMT_YUVJ444P;
  return is_deep ? AV_PIX_FMT_YUV444P12LE : AV_PIX_FMT_YUV444P;
}

// What a frame does not state stays as GStreamer guesses it from the size, as players do.
void SetColorimetry(GstVideoInfo& info, const AVFrame& frame) {
  GstVideoColorimetry& colors = info.colorimetry;
  const bool is_full_range = frame.color_range == AVCOL_RANGE_JPEG;
  if (GST_VIDEO_INFO_IS_GRAY(&info)) {
    colors.matrix = GST_VIDEO_COLOR_MATRIX_BT601;
    colors.range = GST_VIDEO_COLOR_RANGE_0_255;
  } else if (GST_VIDEO_INFO_IS_YUV(&info)) {
    // Both number these as ITU-T H.273 does.
    const GstVideoColorMatrix matrix = gst_video_color_matrix_from_iso(frame.colorspace);
    if (matrix != GST_VIDEO_COLOR_MATRIX_UNKNOWN && matrix != GST_VIDEO_COLOR_MATRIX_RGB)
      colors.matrix = matrix;
    else if (colors.matrix == GST_VIDEO_COLOR_MATRIX_BT2020)
      gst_video_colorimetry_from_string(&colors, GST_VIDEO_COLORIMETRY_BT709);
    colors.range = is_full_range ? GST_VIDEO_COLOR_RANGE_0_255 : GST_VIDEO_COLOR_RANGE_16_235;
    if (frame.chroma_location == AVCHROMA_LOC_LEFT) info.chroma_site = GST_VIDEO_CHROMA_SITE_MPEG2;
    if (frame.chroma_location == AVCHROMA_LOC_CENTER) info.chroma_site = GST_VIDEO_CHROMA_SITE_JPEG;
  }
  const GstVideoTransferFunction transfer = gst_video_transfer_function_from_iso(frame.color_trc);
  if (transfer != GST_VIDEO_TRANSFER_UNKNOWN) colors.transfer = transfer;
  const GstVideoColorPrimaries primaries =
      gst_video_color_primaries_from_iso(frame.color_primaries);
  if (primaries != GST_VIDEO_COLOR_PRIMARIES_UNKNOWN) colors.primaries = primaries;
}

int RowsOfPlane(const GstVideoInfo& info, guint plane) {
  std::array<gint, GST_VIDEO_MAX_COMPONENTS> components{};
  gst_video_format_info_component(info.finfo, plane, components.data());
  return GST_VIDEO_INFO_COMP_HEIGHT(&info, components[0]);
}

}  // namespace

Frame FrameWrapper::Converted(const AVFrame& frame) {
  const auto format = static_cast<AVPixelFormat>(frame.format);
  const bool is_known = VideoFormatOf(format) != GST_VIDEO_FORMAT_UNKNOWN;
  const bool scales =
      width_ > 0 && !has_been_interlaced_ && (width_ != frame.width || height_ != frame.height);
  // Rows that run upwards have a negative stride.
  if (is_known && !scales && frame.linesize[0] > 0) return Frame(Allocated(av_frame_clone(&frame)));
  Frame converted = NewFrame();
  const AVPixelFormat target = is_known ? format : NearestKnownFormat(format);
  converted->format = target;
  converted->width = scales ? width_ : frame.width;
  converted->height = scales ? height_ : frame.height;
  Checked(av_frame_get_buffer(converted.get(), 0));
  Checked(av_frame_copy_props(converted.get(), &frame));
  const Complaints complaints;
  converter_.reset(sws_getCachedContext(
      converter_.release(), frame.width, frame.height, format, converted->width, converted->height,
      target, SWS_BICUBIC | (is_known ? 0 : SWS_ACCURATE_RND | SWS_FULL_CHR_H_INT), nullptr,
      nullptr, nullptr));
  if (!converter_)
    throw Error(GST_STREAM_ERROR_DECODE, std::string("its pixels of ") +
                                             av_get_pix_fmt_name(format) + " cannot be converted");
  Checked(sws_scale(converter_.get(), frame.data, frame.linesize, 0, frame.height, converted->data,
                    converted->linesize));
  return converted;
}

Output FrameWrapper::Wrap(const AVFrame& decoded, Time time, Time duration) {
  has_been_interlaced_ |= IsInterlaced(decoded);
  const std::shared_ptr<AVFrame> frame = Converted(decoded);
  GstVideoInfo info;
  if (gst_video_info_set_format(&info, VideoFormatOf(frame->format), frame->width, frame->height) ==
      FALSE)
    throw PastLimit("its picture is too large for GStreamer");
  info.fps_n = frame_rate_.num;
  info.fps_d = frame_rate_.den;
  if (has_been_interlaced_) info.interlace_mode = GST_VIDEO_INTERLACE_MODE_MIXED;
  SetColorimetry(info, *frame);
  if (!caps_ || gst_video_info_is_equal(&info, &info_) == FALSE) {
    info_ = info;
    caps_ = Adopt(gst_video_info_to_caps(&info));
  }

  auto buffer = Adopt(gst_buffer_new());
  std::array<gsize, GST_VIDEO_MAX_PLANES> offsets{};
  std::array<gint, GST_VIDEO_MAX_PLANES> strides{};
  for (guint plane = 0; plane < GST_VIDEO_INFO_N_PLANES(&info); ++plane) {
    offsets[plane] = gst_buffer_get_size(buffer.get());
    strides[plane] = frame->linesize[plane];
    const gsize size = static_cast<gsize>(strides[plane]) * RowsOfPlane(info, plane);
    // The decoder goes on predicting other frames from this one.
    gst_buffer_append_memory(
        buffer.get(),
        gst_memory_new_wrapped(GST_MEMORY_FLAG_READONLY, frame->data[plane], size, 0, size,
                               UserData<AVFrame>::New(frame), UserData<AVFrame>::Destroy));
  }
  gst_buffer_add_video_meta_full(buffer.get(), GST_VIDEO_FRAME_FLAG_NONE, info.finfo->format,
                                 info.width, info.height, GST_VIDEO_INFO_N_PLANES(&info),
                                 offsets.data(), strides.data());
  GST_BUFFER_PTS(buffer.get()) = time;
  GST_BUFFER_DURATION(buffer.get()) = duration;
  if (IsInterlaced(*frame)) {
    GST_BUFFER_FLAG_SET(buffer.get(), GST_VIDEO_BUFFER_FLAG_INTERLACED);
    if (IsTopFieldFirst(*frame)) GST_BUFFER_FLAG_SET(buffer.get(), GST_VIDEO_BUFFER_FLAG_TFF);
  }
  return {caps_, std::move(buffer)};
}

Ref<GstBuffer> WithUsualLayout(const Output& output) {
  GstVideoInfo info;
  gst_video_info_from_caps(&info, output.caps.get());
  // With zeros, so that the padding of its rows shows nothing of what was in memory.
  auto copy = Adopt(gst_buffer_new_wrapped(Allocated(g_try_malloc0(info.size)), info.size));
  gst_buffer_copy_into(
      copy.get(), output.buffer.get(),
      static_cast<GstBufferCopyFlags>(GST_BUFFER_COPY_FLAGS | GST_BUFFER_COPY_TIMESTAMPS), 0, -1);
  GstVideoFrame from;
  GstVideoFrame to;
  if (gst_video_frame_map(&from, &info, output.buffer.get(), GST_MAP_READ) == FALSE)
    throw std::bad_alloc();
  const Owned<GstVideoFrame, gst_video_frame_unmap> mapped_from(&from);
  if (gst_video_frame_map(&to, &info, copy.get(), GST_MAP_WRITE) == FALSE) throw std::bad_alloc();
  const Owned<GstVideoFrame, gst_video_frame_unmap> mapped_to(&to);
  gst_video_frame_copy(&to, &from);
  return copy;
}

}  // namespace gstnode::containers
