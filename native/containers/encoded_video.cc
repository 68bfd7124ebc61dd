#include "containers/encoded_video.h"

#include <gst/video/video.h>

#include <map>

namespace gstnode::containers {
namespace {

AVCodecID CodecIn(const GstStructure* format) {
  const std::map<std::string, AVCodecID> codecs = {
      {"video/x-h264", AV_CODEC_ID_H264}, {"video/x-h265", AV_CODEC_ID_HEVC},
      {"video/x-vp8", AV_CODEC_ID_VP8},   {"video/x-vp9", AV_CODEC_ID_VP9},
      {"video/x-av1", AV_CODEC_ID_AV1},
  };
  const std::string name = gst_structure_get_name(format);
  const auto found = codecs.find(name);
  if (found == codecs.end()) throw Error(GST_STREAM_ERROR_FORMAT, name + " cannot be muxed");
  return found->second;
}

void CopyColorimetry(const GstStructure* format, AVCodecParameters& parameters) {
  const gchar* text = gst_structure_get_string(format, "colorimetry");
  GstVideoColorimetry colors;
  if (text == nullptr || gst_video_colorimetry_from_string(&colors, text) == FALSE) return;
  parameters.color_range =
      colors.range == GST_VIDEO_COLOR_RANGE_0_255 ? AVCOL_RANGE_JPEG : AVCOL_RANGE_MPEG;
  parameters.color_space = static_cast<AVColorSpace>(gst_video_color_matrix_to_iso(colors.matrix));
  parameters.color_trc = static_cast<AVColorTransferCharacteristic>(
      gst_video_transfer_function_to_iso(colors.transfer));
  parameters.color_primaries =
      static_cast<AVColorPrimaries>(gst_video_color_primaries_to_iso(colors.primaries));
}

}  // namespace

EncodedVideo::EncodedVideo(const GstCaps* caps, bool has_global_header) {
  const GstStructure* format = gst_caps_get_structure(caps, 0);
  AVCodecParameters& parameters = *header_->parameters;
  parameters.codec_type = AVMEDIA_TYPE_VIDEO;
  parameters.codec_id = CodecIn(format);
  parameters.format = AV_PIX_FMT_YUV420P;
  parameters.field_order = AV_FIELD_PROGRESSIVE;
  parameters.sample_aspect_ratio = {1, 1};
  gst_structure_get_int(format, "width", &parameters.width);
  gst_structure_get_int(format, "height", &parameters.height);
  CopyColorimetry(format, parameters);
  AVRational& rate = header_->frame_rate;
  gst_structure_get_fraction(format, "framerate", &rate.num, &rate.den);
  // A multiple of the rate, so that frames are evenly spaced, and fine enough for uneven ones.
  if (const int usual = header_->time_base.den; rate.num > 0 && rate.num <= 2 * usual)
    header_->time_base.den = rate.num * ((usual + rate.num - 1) / rate.num);
  if (parameters.codec_id == AV_CODEC_ID_VP8 || parameters.codec_id == AV_CODEC_ID_VP9) return;
  const bool removes = has_global_header && parameters.codec_id != AV_CODEC_ID_AV1;
  filter_.emplace(removes ? "extract_extradata=remove=1" : "extract_extradata", parameters);
}

Payload EncodedVideo::Convert(GstBuffer* buffer, const GstSegment& segment) {
  Packet packet = NewPacket();
  Checked(av_new_packet(packet.get(), static_cast<int>(gst_buffer_get_size(buffer))));
  gst_buffer_extract(buffer, 0, packet->data, packet->size);
  // Encoders move timestamps and their segment alike, by as much as a thousand hours.
  const guint64 time =
      gst_segment_to_stream_time(&segment, GST_FORMAT_TIME, GST_BUFFER_PTS(buffer));
  packet->pts = GST_CLOCK_TIME_IS_VALID(time) ? static_cast<Time>(time) : next_time_;
  if (GST_BUFFER_DURATION_IS_VALID(buffer))
    packet->duration = static_cast<Time>(GST_BUFFER_DURATION(buffer));
  next_time_ = packet->pts + packet->duration;
  if (!GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_DELTA_UNIT)) packet->flags = AV_PKT_FLAG_KEY;
  if (filter_ && IsKeyFrame(*packet)) {
    if (!filter_->Apply(*packet))
      throw Error(GST_STREAM_ERROR_ENCODE, "the video encoder gave a frame that cannot be parsed");
    // Later key frames only repeat it, and the muxer may be reading the header by then.
    StreamHeader repeated;
    AdoptExtradata(std::exchange(is_first_, false) ? *header_ : repeated, *packet);
  }
  return {header_, std::move(packet)};
}

}  // namespace gstnode::containers
