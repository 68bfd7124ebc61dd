#include "containers/copied_stream.h"

namespace gstnode::containers {
namespace {

std::vector<std::uint8_t> NewExtradataIn(const AVPacket& packet) {
  for (int i = 0; i < packet.side_data_elems; ++i) {
    const auto& [data, size, type] = packet.side_data[i];
    if (type == AV_PKT_DATA_NEW_EXTRADATA) return {data, data + size};
  }
  return {};
}

Error ChangesMidway() {
  return {GST_STREAM_ERROR_FORMAT, "its format changes midway, which a copy cannot. Encode it"};
}

}  // namespace

CopiedStream::CopiedStream(const Demuxer& demuxer)
    : demuxer_(demuxer), header_(std::make_shared<StreamHeader>(demuxer.stream())) {
  const Fields& settings = demuxer.input().settings;
  // Each link of a chained Ogg has headers of its own.
  if (demuxer.container().Is("ogg") && settings.Flag("spliced")) throw ChangesMidway();
  const std::string muxer = settings.Text("muxer");
  const AVCodecParameters& codec = parameters();
  stated_.assign(codec.extradata, codec.extradata + codec.extradata_size);
  if (codec.codec_id == AV_CODEC_ID_AAC && codec.extradata_size == 0 && muxer != "mpegts")
    adts_remover_.emplace("aac_adtstoasc", codec);
  // Under the name hvc1, parameter sets count only in the header.
  const bool is_byte_stream = codec.extradata_size == 0 || codec.extradata[0] == 0;
  if (codec.codec_id == AV_CODEC_ID_HEVC && is_byte_stream && (muxer == "mp4" || muxer == "mov"))
    parameter_set_finder_.emplace("extract_extradata", codec);
  // MPEG-TS has no header, and its muxer repeats the parameter sets only before an IDR frame.
  const bool is_h264 = codec.codec_id == AV_CODEC_ID_H264;
  if (muxer == "mpegts" && codec.extradata_size > 0 &&
      (is_h264 || codec.codec_id == AV_CODEC_ID_MPEG4)) {
    repeater_.emplace(is_h264 ? "h264_mp4toannexb,dump_extra" : "dump_extra", codec);
    Checked(avcodec_parameters_copy(&parameters(), &repeater_->output()));
  }
}

CopiedStream::Configuration CopiedStream::ConfigurationWithin(const AVPacket& packet) {
  if (adts_remover_ && packet.size >= 4 && packet.data[0] == 0xff) {
    // The bits of the profile, the rate and the channels.
    return {static_cast<std::uint8_t>(packet.data[2] & 0xfd),
            static_cast<std::uint8_t>(packet.data[3] & 0xc0)};
  }
  if (!parameter_set_finder_ || !IsKeyFrame(packet)) return {};
  const Packet clone(Allocated(av_packet_clone(&packet)));
  return parameter_set_finder_->Apply(*clone) ? NewExtradataIn(*clone) : Configuration();
}

bool CopiedStream::Prepare(AVPacket& packet) {
  if (demuxer_.stream().codecpar->codec_id != parameters().codec_id) throw ChangesMidway();
  if (const Configuration within = ConfigurationWithin(packet); !within.empty()) {
    if (first_configuration_.empty()) first_configuration_ = within;
    if (within != first_configuration_) throw ChangesMidway();
  }
  if (adts_remover_ && !adts_remover_->Apply(packet)) return false;
  const Configuration changed = NewExtradataIn(packet);
  if (std::exchange(is_first_, false) && !changed.empty() && !repeater_) {
    stated_ = changed;
    AdoptExtradata(*header_, packet);
  }
  if (!changed.empty() && changed != stated_) throw ChangesMidway();
  return !repeater_ || repeater_->Apply(packet);
}

}  // namespace gstnode::containers
