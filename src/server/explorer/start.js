// Starts Swagger UI, with each route's query parameters folded away below its body.

/* global SwaggerUIBundle */

/** Wraps the component that shows both. style.css does the ordering and the hiding. */
function withBodyFirst(Parameters, { React }) {
  return function BodyFirst(props) {
    const [isOpen, setOpen] = React.useState(false);
    const parameters = React.createElement(Parameters, props);
    if (!props.operation.get("requestBody")) return parameters;

    const count = props.parameters.size;
    const toggle = React.createElement(
      "button",
      { type: "button", className: "query-toggle", "aria-expanded": isOpen, onClick: () => setOpen(!isOpen) },
      `Query parameters (${count}): the same options, for a body that is a table`,
    );
    const className = isOpen ? "body-first" : "body-first folded";
    return React.createElement("div", { className }, parameters, count > 0 && toggle);
  };
}

window.addEventListener("load", () => {
  window.ui = SwaggerUIBundle({
    dom_id: "#swagger-ui",
    url: "../openapi.json",
    deepLinking: true,
    tryItOutEnabled: true,
    // The default would send the document's address to swagger.io.
    validatorUrl: "none",
    presets: [SwaggerUIBundle.presets.apis],
    plugins: [() => ({ wrapComponents: { parameters: withBodyFirst } })],
  });
});
