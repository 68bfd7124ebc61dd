#include "containers/packets.h"

#include <algorithm>

namespace gstnode::containers {
namespace {

GQuark PayloadQuark() {
  static const GQuark quark = g_quark_from_static_string("gst-node-libav-packet");
  return quark;
}

}  // namespace

StreamHeader::StreamHeader(const AVStream& stream)
    : time_base(stream.time_base), side_data(SideDataOf(stream)) {
  Checked(avcodec_parameters_copy(parameters.get(), stream.codecpar));
  // Each container has its own name for a codec.
  if (stream.codecpar->codec_id != AV_CODEC_ID_PRORES) parameters->codec_tag = 0;
  if (stream.sample_aspect_ratio.num > 0)
    parameters->sample_aspect_ratio = stream.sample_aspect_ratio;
}

StreamHeader::StreamHeader(const AVCodecContext& encoder) : time_base(encoder.time_base) {
  Checked(avcodec_parameters_from_context(parameters.get(), &encoder));
}

Output ToOutput(Payload payload) {
  static GstStaticCaps packet_caps = GST_STATIC_CAPS(kPacketCaps);
  auto buffer = Adopt(gst_buffer_new());
  // For the position that the pipeline reports.
  GST_BUFFER_PTS(buffer.get()) = std::max<Time>(payload.packet->pts, 0);
  gst_mini_object_set_qdata(GST_MINI_OBJECT(buffer.get()), PayloadQuark(),
                            UserData<Payload>::New(std::make_shared<Payload>(std::move(payload))),
                            UserData<Payload>::Destroy);
  return {Adopt(gst_static_caps_get(&packet_caps)), std::move(buffer)};
}

Payload TakePayload(GstBuffer* buffer) {
  gpointer data = gst_mini_object_get_qdata(GST_MINI_OBJECT(buffer), PayloadQuark());
  return data != nullptr ? std::move(UserData<Payload>::Get(data)) : Payload();
}

std::uint8_t* SkippedSamplesOf(AVPacket& packet) {
  constexpr int kSize = 10;
  std::uint8_t* counts = av_packet_get_side_data(&packet, AV_PKT_DATA_SKIP_SAMPLES, nullptr);
  if (counts != nullptr) return counts;
  counts = Allocated(av_packet_new_side_data(&packet, AV_PKT_DATA_SKIP_SAMPLES, kSize));
  std::fill_n(counts, kSize, 0);
  return counts;
}

PacketFilter::PacketFilter(const char* description, const AVCodecParameters& parameters) {
  AVBSFContext* filter = nullptr;
  Checked(av_bsf_list_parse_str(description, &filter));
  filter_.reset(filter);
  Checked(avcodec_parameters_copy(filter->par_in, &parameters));
  filter->time_base_in = kNanoseconds;
  Checked(av_bsf_init(filter));
}

bool PacketFilter::Apply(AVPacket& packet) {
  return av_bsf_send_packet(filter_.get(), &packet) >= 0 &&
         av_bsf_receive_packet(filter_.get(), &packet) >= 0;
}

void AdoptExtradata(StreamHeader& header, AVPacket& packet) {
  for (int i = 0; i < packet.side_data_elems; ++i) {
    AVPacketSideData& entry = packet.side_data[i];
    if (entry.type != AV_PKT_DATA_NEW_EXTRADATA) continue;
    SetExtradata(*header.parameters, entry.data, entry.size);
    av_freep(&entry.data);
    entry = packet.side_data[--packet.side_data_elems];
    return;
  }
}

}  // namespace gstnode::containers
