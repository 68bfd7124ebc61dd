#include "containers/raw_video.h"

#include <algorithm>
#include <array>

extern "C" {
#include <libavutil/imgutils.h>
}

namespace gstnode::containers {
namespace {

using FormatPair = std::pair<AVPixelFormat, GstVideoFormat>;

// The pixel formats common enough to pass on without conversion. Each sample has whole bytes.
constexpr std::array<FormatPair, 22> kPixelFormats = {{
    {AV_PIX_FMT_YUV420P, GST_VIDEO_FORMAT_I420},
    {AV_PIX_FMT_YUV422P, GST_VIDEO_FORMAT_Y42B},
    {AV_PIX_FMT_YUV444P, GST_VIDEO_FORMAT_Y444},
    {AV_PIX_FMT_YUVA420P, GST_VIDEO_FORMAT_A420},
    {AV_PIX_FMT_YUV420P10LE, GST_VIDEO_FORMAT_I420_10LE},
    {AV_PIX_FMT_YUV422P10LE, GST_VIDEO_FORMAT_I422_10LE},
    {AV_PIX_FMT_YUV444P10LE, GST_VIDEO_FORMAT_Y444_10LE},
    {AV_PIX_FMT_YUV444P12LE, GST_VIDEO_FORMAT_Y444_12LE},
    {AV_PIX_FMT_YUVA444P10LE, GST_VIDEO_FORMAT_A444_10LE},
    {AV_PIX_FMT_RGB24, GST_VIDEO_FORMAT_RGB},
    {AV_PIX_FMT_BGR24, GST_VIDEO_FORMAT_BGR},
    {AV_PIX_FMT_RGBA, GST_VIDEO_FORMAT_RGBA},
    {AV_PIX_FMT_BGRA, GST_VIDEO_FORMAT_BGRA},
    {AV_PIX_FMT_RGB0, GST_VIDEO_FORMAT_RGBx},
    {AV_PIX_FMT_BGR0, GST_VIDEO_FORMAT_BGRx},
    {AV_PIX_FMT_GBRP10LE, GST_VIDEO_FORMAT_GBR_10LE},
    {AV_PIX_FMT_GBRP12LE, GST_VIDEO_FORMAT_GBR_12LE},
    {AV_PIX_FMT_RGBA64LE, GST_VIDEO_FORMAT_RGBA64_LE},
    {AV_PIX_FMT_RGBA64BE, GST_VIDEO_FORMAT_RGBA64_BE},
    {AV_PIX_FMT_GRAY8, GST_VIDEO_FORMAT_GRAY8},
    {AV_PIX_FMT_GRAY16LE, GST_VIDEO_FORMAT_GRAY16_LE},
    {AV_PIX_FMT_PAL8, GST_VIDEO_FORMAT_RGB8P},
}};

GstVideoFormat VideoFormatOf(int format) {
  for (const auto& [ffmpegs, gstreamers] : kPixelFormats)
    if (ffmpegs == format) return gstreamers;
  return GST_VIDEO_FORMAT_UNKNOWN;
}

AVPixelFormat PixelFormatOf(const GstVideoInfo& info) {
  for (const auto& [ffmpegs, gstreamers] : kPixelFormats)
    if (gstreamers == GST_VIDEO_INFO_FORMAT(&info)) return ffmpegs;
  throw Error(GST_STREAM_ERROR_FORMAT, "its pixels are of a format that jobs do not take");
}

GQuark FrameQuark() {
  static const GQuark quark = g_quark_from_static_string("gst-node-libav-frame");
  return quark;
}

// Both libraries number colours as ITU-T H.273 does.
void DescribeColors(const AVFrame& frame, GstVideoInfo& info) {
  GstVideoColorimetry& colors = info.colorimetry;
  const GstVideoColorMatrix matrix = gst_video_color_matrix_from_iso(frame.colorspace);
  if (GST_VIDEO_INFO_IS_GRAY(&info)) colors.matrix = GST_VIDEO_COLOR_MATRIX_BT601;
  if (GST_VIDEO_INFO_IS_YUV(&info) && matrix > GST_VIDEO_COLOR_MATRIX_RGB) colors.matrix = matrix;
  colors.range = frame.color_range == AVCOL_RANGE_JPEG || GST_VIDEO_INFO_IS_RGB(&info)
                     ? GST_VIDEO_COLOR_RANGE_0_255
                     : GST_VIDEO_COLOR_RANGE_16_235;
  if (GST_VIDEO_INFO_IS_YUV(&info) && frame.chroma_location == AVCHROMA_LOC_LEFT)
    info.chroma_site = GST_VIDEO_CHROMA_SITE_MPEG2;
  if (GST_VIDEO_INFO_IS_YUV(&info) && frame.chroma_location == AVCHROMA_LOC_CENTER)
    info.chroma_site = GST_VIDEO_CHROMA_SITE_JPEG;
  // GStreamer defaults to BT.2020 for a large picture, which no player does.
  if (colors.primaries == GST_VIDEO_COLOR_PRIMARIES_BT2020) {
    colors.primaries = GST_VIDEO_COLOR_PRIMARIES_BT709;
    colors.transfer = GST_VIDEO_TRANSFER_BT709;
  }
  const GstVideoTransferFunction transfer = gst_video_transfer_function_from_iso(frame.color_trc);
  if (transfer != GST_VIDEO_TRANSFER_UNKNOWN) colors.transfer = transfer;
  const GstVideoColorPrimaries primaries =
      gst_video_color_primaries_from_iso(frame.color_primaries);
  if (primaries != GST_VIDEO_COLOR_PRIMARIES_UNKNOWN) colors.primaries = primaries;
}

Frame CopyOfPixels(const GstVideoFrame& mapped) {
  const GstVideoInfo& info = mapped.info;
  Frame frame = NewPicture(PixelFormatOf(info), info.width, info.height);
  std::array<const std::uint8_t*, GST_VIDEO_MAX_PLANES> planes{};
  for (guint plane = 0; plane < GST_VIDEO_INFO_N_PLANES(&info); ++plane)
    planes[plane] = static_cast<const std::uint8_t*>(mapped.data[plane]);
  av_image_copy(frame->data, frame->linesize, planes.data(), info.stride, PixelFormatOf(info),
                info.width, info.height);
  const GstVideoColorimetry& colors = info.colorimetry;
  frame->color_range =
      colors.range == GST_VIDEO_COLOR_RANGE_0_255 ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
  frame->colorspace = static_cast<AVColorSpace>(gst_video_color_matrix_to_iso(colors.matrix));
  frame->color_trc = static_cast<AVColorTransferCharacteristic>(
      gst_video_transfer_function_to_iso(colors.transfer));
  frame->color_primaries =
      static_cast<AVColorPrimaries>(gst_video_color_primaries_to_iso(colors.primaries));
  frame->sample_aspect_ratio = {info.par_n, info.par_d};
  return frame;
}

// FFmpeg flips a picture vertically with a negative stride, which a buffer cannot have.
Frame WithRowsDownwards(Frame frame) {
  if (frame->linesize[0] > 0) return frame;
  Frame copy = NewPicture(static_cast<AVPixelFormat>(frame->format), frame->width, frame->height);
  Checked(av_frame_copy(copy.get(), frame.get()));
  Checked(av_frame_copy_props(copy.get(), frame.get()));
  return copy;
}

// The last row of a cropped frame can end before its stride does.
gsize SizeOfPlane(const AVFrame& frame, const GstVideoInfo& info, guint plane) {
  if (GST_VIDEO_FORMAT_INFO_HAS_PALETTE(info.finfo) && plane == 1) return AVPALETTE_SIZE;
  std::array<gint, GST_VIDEO_MAX_COMPONENTS> components{};
  gst_video_format_info_component(info.finfo, static_cast<gint>(plane), components.data());
  const gsize rows = GST_VIDEO_INFO_COMP_HEIGHT(&info, components[0]);
  const gsize row = static_cast<gsize>(GST_VIDEO_INFO_COMP_WIDTH(&info, components[0])) *
                    GST_VIDEO_INFO_COMP_PSTRIDE(&info, components[0]);
  return frame.linesize[plane] * (rows - 1) + row;
}

}  // namespace

bool IsPassedAsItIs(int format) { return VideoFormatOf(format) != GST_VIDEO_FORMAT_UNKNOWN; }

Output VideoBuffers::Wrap(Frame given, AVRational frame_rate) {
  const std::shared_ptr<AVFrame> frame = WithRowsDownwards(std::move(given));
  GstVideoInfo info;
  if (!IsPassedAsItIs(frame->format) ||
      gst_video_info_set_format(&info, VideoFormatOf(frame->format), frame->width, frame->height) ==
          FALSE)
    throw PastLimit("its picture is too large for GStreamer");
  info.fps_n = frame_rate.num;
  info.fps_d = frame_rate.den;
  if (const AVRational aspect = frame->sample_aspect_ratio; aspect.num > 0 && aspect.den > 0) {
    info.par_n = aspect.num;
    info.par_d = aspect.den;
  }
  has_been_interlaced_ |= IsInterlaced(*frame);
  if (has_been_interlaced_) info.interlace_mode = GST_VIDEO_INTERLACE_MODE_MIXED;
  DescribeColors(*frame, info);
  if (!caps_ || gst_video_info_is_equal(&info, &info_) == FALSE) {
    info_ = info;
    caps_ = Adopt(gst_video_info_to_caps(&info));
  }

  auto buffer = Adopt(gst_buffer_new());
  // Read-only if the frame is shared, as when a decoder still uses it as a reference frame.
  const auto flags =
      av_frame_is_writable(frame.get()) != 0 ? GstMemoryFlags{} : GST_MEMORY_FLAG_READONLY;
  std::array<gsize, GST_VIDEO_MAX_PLANES> offsets{};
  for (guint plane = 0; plane < GST_VIDEO_INFO_N_PLANES(&info); ++plane) {
    offsets[plane] = gst_buffer_get_size(buffer.get());
    const gsize size = SizeOfPlane(*frame, info, plane);
    gst_buffer_append_memory(
        buffer.get(),
        gst_memory_new_wrapped(flags, frame->data[plane], size, 0, size,
                               UserData<AVFrame>::New(frame), UserData<AVFrame>::Destroy));
  }
  gst_buffer_add_video_meta_full(buffer.get(), GST_VIDEO_FRAME_FLAG_NONE, info.finfo->format,
                                 info.width, info.height, GST_VIDEO_INFO_N_PLANES(&info),
                                 offsets.data(), frame->linesize);
  gst_mini_object_set_qdata(GST_MINI_OBJECT(buffer.get()), FrameQuark(),
                            UserData<AVFrame>::New(frame), UserData<AVFrame>::Destroy);
  GST_BUFFER_PTS(buffer.get()) = frame->pts;
  GST_BUFFER_DURATION(buffer.get()) = DurationOf(*frame);
  if (IsInterlaced(*frame)) {
    GST_BUFFER_FLAG_SET(buffer.get(), GST_VIDEO_BUFFER_FLAG_INTERLACED);
    if (IsTopFieldFirst(*frame)) GST_BUFFER_FLAG_SET(buffer.get(), GST_VIDEO_BUFFER_FLAG_TFF);
  }
  return {caps_, std::move(buffer)};
}

GstVideoInfo VideoInfoOf(const Output& video) {
  GstVideoInfo info;
  if (gst_video_info_from_caps(&info, video.caps.get()) == FALSE)
    throw Error(GST_STREAM_ERROR_FORMAT, "it is no raw video");
  return info;
}

Frame VideoFrameOf(const Output& video) {
  GstBuffer* buffer = video.buffer.get();
  MappedFrame mapped(VideoInfoOf(video), buffer, GST_MAP_READ);
  gpointer own = gst_mini_object_get_qdata(GST_MINI_OBJECT(buffer), FrameQuark());
  // An element that writes into a buffer may have given it other memory.
  const bool is_own =
      own != nullptr && UserData<AVFrame>::Get(own).data[0] == mapped.get()->data[0];
  Frame frame = is_own ? Frame(Allocated(av_frame_clone(&UserData<AVFrame>::Get(own))))
                       : CopyOfPixels(*mapped.get());
  SetTimes(*frame, static_cast<Time>(GST_BUFFER_PTS(buffer)),
           static_cast<Time>(GST_BUFFER_DURATION(buffer)));
  return frame;
}

void UseUsualLayout(Output& output) {
  GstBuffer* buffer = output.buffer.get();
  const GstVideoMeta* meta = gst_buffer_get_video_meta(buffer);
  if (meta == nullptr) return;
  const GstVideoInfo info = VideoInfoOf(output);
  const int row = info.width * GST_VIDEO_INFO_COMP_PSTRIDE(&info, 0);
  if (meta->n_planes == 1 && meta->stride[0] == row && info.stride[0] == row) return;
  // Zero-filled, so that row padding does not expose uninitialised memory.
  auto copy = Adopt(gst_buffer_new_wrapped(Allocated(g_try_malloc0(info.size)), info.size));
  gst_buffer_copy_into(
      copy.get(), buffer,
      static_cast<GstBufferCopyFlags>(GST_BUFFER_COPY_FLAGS | GST_BUFFER_COPY_TIMESTAMPS), 0, -1);
  gst_video_frame_copy(MappedFrame(info, copy.get(), GST_MAP_WRITE).get(),
                       MappedFrame(info, buffer, GST_MAP_READ).get());
  output.buffer = std::move(copy);
}

}  // namespace gstnode::containers
