const texts = import.meta.glob<string>("../../examples/*.model", { query: "?raw", import: "default", eager: true });

const TITLES = {
  rosenbrock: "Rosenbrock’s valley",
  spectrum: "Fitting two peaks",
  chain: "Hanging chain",
  "cart-pole": "Cart-pole swing-up",
  rocket: "Goddard’s rocket",
  sphere: "Charges on a sphere",
  frontier: "Efficient frontier",
  membrane: "Membrane, 10,201 variables",
};

export const EXAMPLES = Object.entries(TITLES).map(([name, title]) => ({
  name,
  title,
  text: texts[`../../examples/${name}.model`],
}));
