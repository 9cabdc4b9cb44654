//! Explanations and analyses, as text and HTML.
