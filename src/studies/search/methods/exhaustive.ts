import { bestOf, type Method } from "../trials/method.js";

export const exhaustive: Method = {
  id: "exhaustive",
  summary: "Every configuration. On several cores, by default those of the LLC alone",
  levels: (cores, { compose }) => (cores > 1 && !compose ? ["llc"] : undefined),
  cost: ({ space, options }) => ({ scores: space.count(!options.compose) }),
  async find(search) {
    return [{ configuration: await bestOf(search, search.space.all(!search.options.compose)) }];
  },
};
