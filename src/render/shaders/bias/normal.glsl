uniform float u_bias_normal;

void normalBias(inout Bias bias, Receiver r) {
  bias.offset += r.normal * u_bias_normal;
}
