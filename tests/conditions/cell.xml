<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4">
<model id="cell">
<listOfFunctionDefinitions>
  <functionDefinition id="hill" name="Hill's law"><math xmlns="http://www.w3.org/1998/Math/MathML">
    <lambda><bvar><ci>s1</ci></bvar><bvar><ci>K</ci></bvar><bvar><ci>n</ci></bvar>
      <apply><divide/><apply><power/><ci>s1</ci><ci>n</ci></apply>
        <apply><plus/><ci>K</ci><apply><power/><ci>s1</ci><ci>n</ci></apply></apply></apply></lambda>
  </math></functionDefinition>
</listOfFunctionDefinitions>
<listOfCompartments><compartment id="c" name="cytosol" size="0.1" units="litre"/></listOfCompartments>
<listOfSpecies>
  <species id="s1" metaid="m1" name="ATP" compartment="c" initialConcentration="3" substanceUnits="mole">
    <annotation><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
        xmlns:bqbiol="http://biomodels.net/biology-qualifiers/">
      <rdf:Description rdf:about="#m1"><bqbiol:is><rdf:Bag>
        <rdf:li rdf:resource="urn:miriam:obo.chebi:CHEBI%3A15422"/>
      </rdf:Bag></bqbiol:is></rdf:Description></rdf:RDF></annotation>
  </species>
  <species id="s2" name="=2+3, &quot;bound&quot; &lt;b&gt;" compartment="c" initialConcentration="0"/>
  <species id="enzyme" compartment="c"/>
</listOfSpecies>
<listOfParameters>
  <parameter id="K" name="Km" value="0.2"/>
  <parameter id="n" value="4"/>
  <parameter id="ruled" value="7" constant="false"/>
</listOfParameters>
<listOfRules>
  <assignmentRule variable="ruled"><math xmlns="http://www.w3.org/1998/Math/MathML">
    <apply><power/><ci>s2</ci><ci>n</ci></apply>
  </math></assignmentRule>
</listOfRules>
<listOfReactions>
  <reaction id="r1" name="uptake" sboTerm="SBO:0000176">
    <listOfReactants><speciesReference species="s1"/></listOfReactants>
    <listOfProducts><speciesReference species="s2"/></listOfProducts>
    <listOfModifiers><modifierSpeciesReference species="enzyme"/><modifierSpeciesReference species="s1"/></listOfModifiers>
    <kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML">
      <apply><times/><ci>c</ci><ci>enzyme</ci><apply><ci>hill</ci><ci>s1</ci><ci>K</ci><ci>n</ci></apply></apply>
    </math></kineticLaw>
  </reaction>
  <reaction id="r2">
    <listOfReactants><speciesReference species="s2"/></listOfReactants>
    <kineticLaw><math xmlns="http://www.w3.org/1998/Math/MathML">
      <apply><times/><ci>ruled</ci><apply><power/><ci>s2</ci><ci>n</ci></apply></apply>
    </math><listOfParameters><parameter id="n" value="-1.5"/></listOfParameters></kineticLaw>
  </reaction>
</listOfReactions>
</model>
</sbml>
