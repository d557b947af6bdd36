void receiverPlaneBias(inout Bias bias, Receiver r) {
  bias.followsPlane = true;
}
