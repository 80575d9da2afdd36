// The Streamlit component. It is sent with every block, so it only loads the rest, once.
export default function (component) {
  const data = JSON.parse(component.data);
  const files = `${location.origin}${data.base}/_live/files/${data.version}`;
  const slots = import(`${files}/slots.js`);
  slots.then((module) => module.mount(component, data));
  return () => slots.then((module) => module.unmountRemoved());
}
