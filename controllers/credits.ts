// The sources that several families of policies share.

export const MORETO =
  "Moretó, Improving Cache Behavior in CMP Architectures through Cache Partitioning Techniques";
