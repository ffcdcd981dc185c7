// The sources that several families of policies share.

export const MORETO =
  "Moretó, Improving Cache Behavior in CMP Architectures through Cache Partitioning Techniques";

export const GROVDAL =
  "Grøvdal, A Comparative Analysis of Shared Cache Management Techniques for Chip Multiprocessors";

export const DYBDAHL = "Dybdahl, Architectural Techniques to Improve Cache Utilization";

export const GUNEY =
  "Güney, Evaluation of Last Level Set-Based Cache Partitioning Techniques in Terms of Performance, Power and Fairness";
